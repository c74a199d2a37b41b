/* The steps that jobs are made of. All run on the job's thread, without the mutex. Each one's decisions
 * follow from the seed and the verdicts alone, so a step that was stopped is simply run again: it finds the
 * verdicts that it had, at no cost, and goes on as it would have. */
#ifndef FDJ_WORKFLOW_STAGES_H
#define FDJ_WORKFLOW_STAGES_H

#include "../status/status.h"

/* A forecast that grows by more than this factor is told again, and an attended run stops to ask. */
#define FAR_DEARER 1.5

/* asking.c */

/* A client that charges the work and remembers in its file; NULL if no model is set up. */
struct model_client *client_for(struct work *work);

/* Who is asked, and where the verdicts are filed. */
struct judge_request {
    struct judge judge;
    const struct digest *question; /* in the file */
    struct ledger *ledger;         /* in memory */
    enum asked_in asked_in;
    enum purpose purpose;
};

struct judge judge_of(const struct work *work);

/* Each asks once about each pair that has no verdict yet. ask_judge puts the present question to the judge.
 */
bool ask_by_request(struct work *work, const struct judge_request *request, const struct pair_list *pairs,
                    struct error *err);
bool ask_judge(struct work *work, const struct pair_list *pairs, enum asked_in asked_in, struct error *err);

/* The same two ways of asking again about the undecided pairs. */
bool ask_undecided_again(struct work *work, const struct judge_request *request, struct error *err);
bool ask_about_undecided(struct work *work, struct error *err);

/* Counts a batch of lineups put to an answer key, once and within the cap. A model's client counts its own.
 */
bool count_key_requests(struct work *work, const struct digest *batch, size_t requests, struct error *err);
bool ask_for_reason(struct work *work, pair_id pair, struct error *err);
bool judge_everything(struct work *work, struct error *err);

/* drawing.c: uniform draws with replacement. */
struct drawing {
    struct random random;
    enum asked_in asked_in;
    bool replay; /* asks nothing, and fails at a draw without a verdict */
    struct drawn drawn;
    bool exhausted; /* it stopped short, as half of all pairs are judged */
};

/* Goes on until it holds so many matches or has made so many draws. */
bool draw_until(struct work *work, struct drawing *drawing, size_t matches, uint64_t draws,
                struct error *err);
struct drawing calibration_drawing(const struct work *work, bool replay);

/* screening.c */
bool screen_judge(struct work *work, struct error *err);

/* neighbours.c */
struct harvested {
    struct pair_list matches;
    double estimate; /* of all matches; 0 if none was found */
};

bool sample_neighbours(struct work *work, unsigned size, struct harvested *found, struct error *err);

/* sampler.c */
#define PAPER_SAMPLE_MATCHES 50 /* that the paper's design sample draws */

bool sample_enlarge(struct work *work, struct error *err);
bool sample_draw_more(struct work *work, uint64_t draws, struct error *err);
bool sample_absorb_attempt(struct work *work, struct error *err);

/* measuring.c */
bool measure_features(struct work *work, enum scope scope, struct error *err);

/* The calls that measuring would make to a model. */
double measuring_calls(struct work *work);

/* Empty measurements of the present sample. measurements_extend fills them, reusing what the work has already
 * measured on that sample. */
struct measurements *measurements_begin(struct work *work, const struct design *design);
bool measurements_extend(struct work *work, struct measurements *measurements,
                         const struct strings *definitions, struct error *err);

/* Seals the measurements and makes them the work's, searching for the scaffold if that is due. */
bool measurements_publish(struct work *work, struct measurements *measurements, struct error *err);
struct feature *build_definition(const char *definition, const struct extract_context *context,
                                 struct error *err);
struct extract_context extract_context_for(struct work *work, const struct measurements *sample);
bool prefetch_definitions(const struct strings *definitions, const struct extract_context *context,
                          struct error *err);
bool thaw_attempt(struct work *work, struct error *err);
void drop_spares(struct work *work);

/* proposing.c. If a model proposes, a round always asks it, and a thrifty one only if that can repay itself.
 */
bool propose_round(struct work *work, struct error *err);
bool propose_thrifty_round(struct work *work, struct error *err);

/* embedding.c */
bool may_embed(struct work *work);
double embedding_price(const struct work *work); /* in verdicts */
bool embed_if_it_pays(struct work *work, struct error *err);
bool embeds_whole_records(struct work *work);
struct feature *embed_whole_records(struct work *work, struct error *err);

/* designing.c */
bool run_design(struct work *work, bool unattended, struct error *err);
bool accept_pending(struct work *work, struct error *err);

#endif
