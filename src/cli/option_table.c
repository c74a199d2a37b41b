#include "options.h"

const struct verb_spec verb_table[VERB_COUNT] = {
    [VERB_OPEN] = {"", "LEFT [RIGHT] | FILE.fdj", "the workbench, on tables or a session", 1, 2},
    [VERB_DEMO] = {"demo", "[NAME]", "the workbench, on a bundled example", 0, 1},
    [VERB_TRY] = {"try", "LEFT [RIGHT] | FILE.fdj", "try the condition on 20 pairs", 1, 2},
    [VERB_JOIN] = {"join", "LEFT [RIGHT] | FILE.fdj", "run or resume a join, unattended", 1, 2},
    [VERB_SPOT_CHECK] = {"spot-check", "FILE.fdj", "label random pairs, to measure the judge", 1, 1},
    [VERB_EXPORT] = {"export", "FILE.fdj", "write a session's matches again", 1, 1},
    [VERB_REPORT] = {"report", "FILE.fdj -o FILE.html", "write the audit report", 1, 1},
    [VERB_VERIFY] = {"verify", "FILE.fdj", "recompute the certificate from the file", 1, 1},
    [VERB_DOCTOR] = {"doctor", "", "try the models, and say what to fix", 0, 0},
};

enum {
    SCREEN = 1 << VERB_OPEN | 1 << VERB_DEMO,
    TABLES = 1 << VERB_OPEN | 1 << VERB_TRY | 1 << VERB_JOIN,
    WORK = SCREEN | TABLES,
    JOINS = WORK & ~(1 << VERB_TRY),
    ROWS = 1 << VERB_JOIN | 1 << VERB_EXPORT,
    MODELS = WORK | 1 << VERB_DOCTOR,
    ALL = (1 << VERB_COUNT) - 1,
};

const struct option_spec option_table[OPTION_COUNT] = {
    [OPTION_SESSION] = {"session", "FILE", WORK, .help = "where the work is kept (a new file here)",
                        .heading = "The session"},
    [OPTION_REUSE] = {"reuse", "FILE.fdj", TABLES, .help = "start from an earlier session's verdicts"},
    [OPTION_KNOWN] = {"known", "FILE", WORK, .help = "another tool's pairs, to check and complete"},
    [OPTION_SCRIPT] = {"script", "FILE", JOINS, .help = "workbench commands to run first, one a line"},
    [OPTION_RETRY_UNDECIDED] = {"retry-undecided", NULL, 1 << VERB_JOIN,
                                .help = "ask again about the undecided pairs"},
    [OPTION_YES] = {"yes", NULL, WORK, .help = "agree to void a guarantee or change the question"},

    [OPTION_OUTPUT] = {"output", "FILE", JOINS | ROWS | 1 << VERB_REPORT | 1 << VERB_SPOT_CHECK,
                       .help = "where to write (standard output)", .heading = "Output", .letter = 'o'},
    [OPTION_SHAPE] = {"shape", "NAME", ROWS,
                      .help = "inner (default), left, right, full, unmatched,\nclusters, merged, undecided, "
                              "disputed or contested"},
    [OPTION_WITH] = {"with", "A,B", ROWS, .help = "further columns: similarity, notes"},
    [OPTION_OUTPUT_FORMAT] = {"output-format", "NAME", ROWS,
                              .help = "csv, tsv, jsonl, json or xlsx (by extension)"},
    [OPTION_RAW] = {"raw", NULL, ROWS, .help = "do not escape cells that look like formulas"},
    [OPTION_BOM] = {"bom", NULL, ROWS, .help = "mark CSV as UTF-8, which Excel needs for accents"},
    [OPTION_SUMMARY] = {"summary", "FILE", JOINS | ROWS, .help = "write the run's figures as JSON"},

    [OPTION_WRONG] = {"wrong", "3,7", 1 << VERB_TRY, .help = "try: mark these verdicts as wrong",
                      .heading = "Checking the judge"},
    [OPTION_RIGHT] = {"right", "1,2", 1 << VERB_TRY, .help = "try: mark these verdicts as right"},
    [OPTION_SIZE] = {"size", "N", 1 << VERB_SPOT_CHECK, .help = "spot-check: how many matches to draw (50)"},
    [OPTION_ANSWERS] = {"answers", "FILE", 1 << VERB_SPOT_CHECK,
                        .help = "spot-check: read back the sheet that -o wrote"},
    [OPTION_APPLY] = {"apply", NULL, 1 << VERB_SPOT_CHECK,
                      .help = "spot-check: make the output follow the answers"},

    [OPTION_ID] = {"id", "COLUMN", TABLES, .help = "names each record (column id, else the row number)",
                   .heading = "Input (each also as --left-NAME and --right-NAME, as in --left-id)",
                   .sided = true},
    [OPTION_COLUMNS] = {"columns", "A,B", TABLES, .help = "the columns that the judge sees (all but the id)",
                        .sided = true},
    [OPTION_CARRY] = {"carry", "A,B", TABLES, .help = "columns for the output only; rest for all others",
                      .sided = true},
    [OPTION_FORMAT] = {"format", "NAME", TABLES, .help = "the kind of file, such as csv, jsonl or xlsx",
                       .sided = true},
    [OPTION_ENCODING] = {"encoding", "NAME", TABLES, .help = "such as utf-8 or windows-1252", .sided = true},
    [OPTION_DELIMITER] = {"delimiter", "TEXT", TABLES, .help = "between cells, such as ; or tab",
                          .sided = true},
    [OPTION_QUOTING] = {"quoting", "HOW", TABLES, .help = "none or strict, for quotation marks in CSV",
                        .sided = true},
    [OPTION_HEADER_ROW] = {"header-row", "N", TABLES, .help = "the row of column names; 0 for none",
                           .sided = true},
    [OPTION_SHEET] = {"sheet", "NAME", TABLES, .help = "a sheet, SQLite table or JSON list", .sided = true},
    [OPTION_DATE_ORDER] = {"date-order", "ORDER", TABLES, .help = "dmy or mdy", .sided = true},
    [OPTION_DECIMAL] = {"decimal", "MARK", TABLES, .help = "point or comma", .sided = true},
    [OPTION_DOCUMENTS] = {"documents", "A,B", TABLES, .help = "the extensions to read in a folder (all)",
                          .sided = true},
    [OPTION_OCR] = {"ocr", "LANGUAGE", TABLES, .help = "language of scans, such as eng+deu, or none (eng)",
                    .sided = true},

    [OPTION_BASE_URL] = {"base-url", "URL", MODELS, .help = "the model server",
                         .heading = "Models (keys come from the environment, such as OPENAI_API_KEY)"},
    [OPTION_MODEL] = {"model", "NAME", MODELS, .help = "the model that judges pairs and extracts values"},
    [OPTION_PROPOSER_MODEL] = {"proposer-model", "NAME", MODELS,
                               .help = "proposes features (the same model)"},
    [OPTION_SECOND_MODEL] = {"second-model", "NAME", MODELS,
                             .help = "gives second opinions (the same model)"},
    [OPTION_EMBEDDING_MODEL] = {"embedding-model", "NAME", MODELS,
                                .help = "embeds text, for features that compare meaning"},
    [OPTION_CONCURRENCY] = {"concurrency", "N", MODELS, .help = "requests in flight (16)"},
    [OPTION_TIMEOUT] = {"timeout", "SECONDS", MODELS, .help = "how long to wait for one reply"},

    [OPTION_THEME] = {"theme", "NAME", SCREEN, .help = "such as dark, light or monochrome",
                      .heading = "The workbench"},
    [OPTION_ASCII] = {"ascii", NULL, SCREEN, .help = "draw with plain characters only"},
    [OPTION_NO_MOUSE] = {"no-mouse", NULL, SCREEN, .help = "leave the mouse to the terminal"},

    [OPTION_HELP] = {"help", NULL, ALL, .help = "show this; after a command, only its options",
                     .heading = "About", .letter = 'h'},
    [OPTION_VERSION] = {"version", NULL, ALL, .help = "show the version", .letter = 'V'},
};

struct option_spec option_of_setting(size_t index)
{
    const struct setting *setting = &setting_table[index];
    return (struct option_spec){.name = setting->flag ? setting->flag : setting->name,
                                .value = setting->value,
                                .verbs = WORK,
                                .help = setting->help,
                                .heading = index == 0 ? "The question" : NULL,
                                .id = OPTION_COUNT + index};
}

static void add_settings(struct option_list *list, bool caps)
{
    for (size_t i = 0; i < setting_count; i++)
        if ((bool)(setting_table[i].traits & SETTING_CAP) == caps)
            list->items[list->count++] = option_of_setting(i);
}

struct option_list option_list(void)
{
    struct option_list list = {0};
    add_settings(&list, false);
    for (size_t id = 0; id < OPTION_COUNT; id++) {
        if (id == OPTION_THEME) /* the group of the models ends here */
            add_settings(&list, true);
        list.items[list.count] = option_table[id];
        list.items[list.count++].id = id;
    }
    return list;
}
