/* A simulated model behind a loopback server that speaks OpenAI's chat completions. It is no language model:
 * it recognises the records in a prompt by their text, looks them up in an answer key, and errs as its
 * options say. Its reply depends only on the seed and the prompt.
 *
 * It cannot tell identical records apart, so a pair matches if the key holds any pair with the same texts. A
 * record that it does not recognise, such as a shortened one, matches nothing. */
#ifndef FDJ_TESTS_SIMULATED_H
#define FDJ_TESTS_SIMULATED_H

#include "fdj/table/table.h"

#define SIMULATED_MODEL_NAME "simulated-model"

/* Usage is the bytes of all messages and of the schema, or of the reply, divided by this and rounded up. */
#define SIMULATED_BYTES_PER_TOKEN 4

/* What the model does with a lineup. All but the first are ways of failing to read one. */
enum simulated_reader {
    READER_CAPABLE,
    READER_WHOLE_ROWS, /* pairs each record that has a match with every other */
    READER_DIAGONAL,   /* A1 B1, A2 B2... */
    READER_EVERYTHING,
    READER_COPIES,    /* writes out the records */
    READER_YES_OR_NO, /* says only whether any pair matches */
};

/* Each number is a chance from 0 to 1. `{0}` is a model that never errs. */
struct simulated_options {
    uint64_t seed;
    double stray_yes;      /* a pair that is no match gets a yes; drawn once for each pair and question */
    double second_rejects; /* a match gets a no from the second opinion; drawn once for each pair */
    double overlooks;      /* a match goes unnoticed in a lineup; drawn anew for each different prompt */
    double blind;          /* a match goes unnoticed in every lineup */
    double wrong_picks;    /* a lineup's pair that is no match is picked; drawn anew for each prompt */
    double skips;          /* a lineup is answered with "none", whatever it holds */
    enum simulated_reader reader;
};

enum simulated_kind {
    SIMULATED_SINGLE,
    SIMULATED_SECOND_OPINION,
    SIMULATED_LINEUP,
    SIMULATED_OTHER, /* any other chat request, which is answered with {} */
    SIMULATED_KINDS,
};

struct simulated_count {
    uint64_t requests, input_tokens, output_tokens;
};

struct simulated_usage {
    struct simulated_count kinds[SIMULATED_KINDS], total;
};

struct simulated_model;

/* Serves from a thread of its own until stopped. Keeps nothing of `tables` or `matches`. */
struct simulated_model *simulated_start(struct tables tables, const struct pair_list *matches,
                                        const struct simulated_options *options, struct error *err);
void simulated_stop(struct simulated_model *model);

/* For --base-url. */
const char *simulated_url(const struct simulated_model *model);

/* Everything since the start. Any thread may call it. */
struct simulated_usage simulated_usage(struct simulated_model *model);

/* True if the pair matches as far as the model can tell, before any error. */
bool simulated_is_match(const struct simulated_model *model, pair_id pair);

#endif
