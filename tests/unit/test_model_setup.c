/* Settings, prices and where keys may go. Nothing here sends a request. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/model/settings.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

struct setup {
    const char *variables[4]; /* each NAME=VALUE */
    const char *config, *prices;
    struct model_flags flags;
};

static void set_variables(const struct setup *setup, bool present)
{
    for (size_t i = 0; i < COUNT_OF(setup->variables) && setup->variables[i]; i++) {
        const char *equals = strchr(setup->variables[i], '=');
        char *name = xstrndup(setup->variables[i], (size_t)(equals - setup->variables[i]));
        assert_int_equal(present ? setenv(name, equals + 1, 1) : unsetenv(name), 0);
        free(name);
    }
}

static struct model_settings *load(const struct setup *setup, struct error *err)
{
    setenv("XDG_CONFIG_HOME", scratch_path("").text, 1);
    mkdir(scratch_path("fdj").text, 0700);
    scratch_file("fdj/" MODEL_CONFIG_FILE, setup->config ? setup->config : "");
    scratch_file("fdj/" MODEL_PRICE_FILE, setup->prices ? setup->prices : "");
    set_variables(setup, true);
    struct model_settings *settings = model_settings_load(&setup->flags, err);
    set_variables(setup, false);
    return settings;
}

/* `expected` is "model host key-variable", with - for none. */
static void assert_route(struct setup setup, enum model_role role, const char *expected)
{
    struct error err;
    struct model_settings *settings = load(&setup, &err);
    assert_ok(settings, &err);
    const char *parts[] = {model_settings_name(settings, role), model_settings_host(settings, role),
                           model_settings_key_variable(settings, role)};
    char *found =
        xformat("%s %s %s", parts[0] ? parts[0] : "-", parts[1] ? parts[1] : "-", parts[2] ? parts[2] : "-");
    assert_string_equal(found, expected);
    free(found);
    model_settings_free(settings);
}

TEST(one_key_is_enough_to_get_going)
{
    assert_route((struct setup){0}, ROLE_JUDGE, "- - -");
    struct setup setup = {.variables = {"OPENAI_API_KEY=a\n"}};
    assert_route(setup, ROLE_PROPOSER, "gpt-6-luna api.openai.com OPENAI_API_KEY");
    assert_route(setup, ROLE_EMBEDDER, "text-embedding-3-small api.openai.com OPENAI_API_KEY");
    setup.variables[0] = "GEMINI_API_KEY=a";
    assert_route(setup, ROLE_JUDGE, "gemini-3.5-flash-lite generativelanguage.googleapis.com GEMINI_API_KEY");
    setup.variables[0] = "OPENROUTER_API_KEY=a";
    assert_route(setup, ROLE_JUDGE, "openai/gpt-6-luna openrouter.ai OPENROUTER_API_KEY");
    setup = (struct setup){.variables = {"AZURE_OPENAI_API_KEY=a", "AZURE_OPENAI_ENDPOINT=https://a.example/",
                                         "AZURE_OPENAI_DEPLOYMENT=d"}};
    assert_route(setup, ROLE_JUDGE, "d a.example AZURE_OPENAI_API_KEY");
}

TEST(records_go_to_a_second_host_only_when_asked)
{
    struct setup setup = {.variables = {"OPENAI_API_KEY=a", "ANTHROPIC_API_KEY=b"},
                          .flags.model = "claude-x"};
    assert_route(setup, ROLE_JUDGE, "claude-x api.anthropic.com ANTHROPIC_API_KEY");
    assert_route(setup, ROLE_EMBEDDER, "- - -");
    setup.flags.embedding_model = "e";
    assert_route(setup, ROLE_EMBEDDER, "e api.openai.com OPENAI_API_KEY");
    setup.config = "embedding-provider = ollama";
    assert_route(setup, ROLE_EMBEDDER, "e localhost:11434 -");
}

TEST(a_key_goes_only_to_its_own_origin)
{
    static const char *const cases[][2] = {
        {"https://API.openai.com:443/v1/", "m api.openai.com OPENAI_API_KEY"},
        {"https://api.anthropic.com", "m api.anthropic.com ANTHROPIC_API_KEY"},
        {"http://api.openai.com/v1", "m api.openai.com -"},
        {"https://api.openai.com:8443/v1", "m api.openai.com:8443 -"},
        {"https://api.openai.com.example/v1", "m api.openai.com.example -"},
        {"http://localhost:8000/v1", "m localhost:8000 -"},
    };
    struct setup setup = {.variables = {"OPENAI_API_KEY=a", "ANTHROPIC_API_KEY=b"}, .flags.model = "m"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        setup.flags.base_url = cases[i][0];
        assert_route(setup, ROLE_JUDGE, cases[i][1]);
    }
    setup.variables[2] = "OPENAI_BASE_URL=http://localhost:8000";
    assert_route(setup, ROLE_JUDGE, "m localhost:8000 OPENAI_API_KEY");
    setup.flags.base_url = "https://api.openai.com/v1";
    assert_route(setup, ROLE_JUDGE, "m api.openai.com -");
}

TEST(flags_beat_the_config_file_which_beats_the_environment)
{
    struct setup setup = {
        .variables = {"OPENAI_API_KEY=a", "WORK_KEY=b", "FDJ_API_KEY=c"},
        .config = "# at work\r\nbase-url = https://work.example/v1\r\nkey-variable=WORK_KEY\nmodel = "
                  "\"small\" # cheap\nproposer-model = large\n"
                  "embedding-base-url = https://vectors.example\nembedding-model = e\n"};
    assert_route(setup, ROLE_EXTRACTOR, "small work.example WORK_KEY");
    assert_route(setup, ROLE_EMBEDDER, "e vectors.example -");
    setup.flags = (struct model_flags){.base_url = "https://work.example/v2", .model = "m"};
    assert_route(setup, ROLE_PROPOSER, "large work.example WORK_KEY");
    assert_route(setup, ROLE_SECOND_JUDGE, "m work.example WORK_KEY");
    setup.flags.second_model = "careful";
    assert_route(setup, ROLE_SECOND_JUDGE, "careful work.example WORK_KEY");
    setup.flags.base_url = "https://other.example";
    assert_route(setup, ROLE_PROPOSER, "m other.example FDJ_API_KEY");
}

TEST(bad_settings_name_the_place_and_never_a_secret)
{
    static const struct {
        struct setup setup;
        const char *message;
    } cases[] = {
        {{.config = "\napi-key = sk-secret"}, "models.conf, line 2: write NAME = VALUE"},
        {{.config = "sk-secret"}, "keys belong in the environment"},
        {{.config = "key-variable = sk-secret"}, "not the key itself"},
        {{.config = "concurrency = 0"}, "from 1 to"},
        {{.config = "context-window = 4k"}, "number of tokens"},
        {{.config = "service-tier = cheap"}, "flex or standard"},
        {{.config = "provider = anthropic\nservice-tier = flex"}, "no flex tier"},
        {{.config = "header = secret"}, "line 1: write a header as"},
        {{.config = "header = X-A: $secret-token"}, "write a header as"},
        {{.config = "header = X-A: secret\x7f"}, "write a header as"},
        {{.config = "header = host: secret"}, "sets the header host itself"},
        {{.config = "header = X-A: secret"}, "give its provider or base-url"},
        {{.config = "provider = openai\nembedding-header = X-A: secret"}, "embedding-base-url"},
        {{.config = "provider = openai\nheader = X-A: $UNSET"}, "needs the variable UNSET"},
        {{.config = "provider = openai\nheader = X-A: $A", .variables = {"A=secret\nHost: a"}},
         "A holds a line break"},
        {{.config = "provider = openai", .prices = "m 1 2 above 100"}, "prices.conf, line 1"},
        {{.config = "timeout = nan"}, "seconds"},
        {{.config = "provider = azure"}, "AZURE_OPENAI_ENDPOINT"},
        {{.config = "provider = other"}, "base-url"},
        {{.config = "provider = openai", .prices = "m 1 -2"}, "prices.conf, line 1"},
        {{.variables = {"OPENAI_API_KEY=secret\r\nHost: a"}}, "OPENAI_API_KEY holds a line break"},
        {{.variables = {"ANTHROPIC_API_KEY=secret"}, .flags.embedding_model = "e"}, "no embeddings"},
        {{.flags.base_url = "https://me:secret@a.example"}, "no user name or password"},
        {{.flags.base_url = "localhost:11434"}, "must look like http://"},
        {{.flags.base_url = "http://localhost:11434"}, "--model"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error err;
        assert_null(load(&cases[i].setup, &err));
        assert_int_equal(err.kind, ERROR_INPUT);
        assert_contains(err.message, cases[i].message);
        assert_null(strstr(err.message, "secret"));
    }
}

static double price_of(const char *model, const char *prices)
{
    struct error err;
    struct model_settings *settings =
        load(&(struct setup){.config = "provider = ollama", .prices = prices, .flags.model = model}, &err);
    assert_ok(settings, &err);
    double usd = model_settings_price(settings, ROLE_JUDGE, 2e6, 1e6);
    model_settings_free(settings);
    return usd;
}

TEST(prices_follow_a_model_through_its_releases_and_no_further)
{
    assert_true(price_of("claude-haiku-4-5-20251001", NULL) == 7);
    assert_true(price_of("anthropic/claude-haiku-4-5", NULL) == 7);
    assert_true(price_of("claude-haiku-4-5", "claude-haiku-4-5 3 4") == 10);
    assert_true(price_of("anthropic/claude-haiku-4.5", NULL) == 7);
    assert_true(price_of("a/m", "a/m 0 0\nm 1 1") == 0);
    assert_true(isnan(price_of("gpt-4o-mini-audio", NULL)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_key_is_enough_to_get_going),
        cmocka_unit_test(records_go_to_a_second_host_only_when_asked),
        cmocka_unit_test(a_key_goes_only_to_its_own_origin),
        cmocka_unit_test(flags_beat_the_config_file_which_beats_the_environment),
        cmocka_unit_test(bad_settings_name_the_place_and_never_a_secret),
        cmocka_unit_test(prices_follow_a_model_through_its_releases_and_no_further),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
