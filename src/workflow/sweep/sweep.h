/* The sweep method: find the matches first, and prove the recall afterwards.
 *
 * The *search* asks about pairs best first, for as long as matches come cheaply. It may use anything, since
 * the guarantee does not rest on it. A *round* then looks at a random share of all remaining pairs, and a
 * match that it finds is a *hit*. Few hits prove that few matches are missing (stats/bound.h). Many hits send
 * the work back to the features and the search.
 *
 * A *plant* is a known match put into a lineup to test the judge, and a *pick* is a pair that a lineup's
 * reply names. The letters n, x, c, s and D are those of docs/sweep.md.
 *
 * The guarantee rests on four files: covering.c says what a round covers, rounds.c stores a round before it
 * asks and always finishes it, standing.c counts, and assess.c concludes. verify.c does it all again.
 *
 * Unlike an attempt, a sweep is not replayed when it resumes. Each step starts from the record and the
 * verdicts as they stand, and lineups are stored before they are asked, so that nothing is paid for twice.
 * Steps run on the job's thread without the mutex, and take it to change the record. */
#ifndef FDJ_WORKFLOW_SWEEP_FOLDER_H
#define FDJ_WORKFLOW_SWEEP_FOLDER_H

#include "../stages/stages.h"

/* certifier.c */
extern const struct certifier sweep_certifier;

/* terms.c: what the settings and the record make of the run. */
bool counts_rows(const struct work *work);
enum second_opinion second_opinion_of(const struct work *work);
bool wants_second_opinions(const struct work *work);
bool needs_second_opinion(const struct work *work, uint64_t position);
bool allows_lineups(const struct work *work);
bool awaits_trial(const struct work *work);
unsigned count_blind_plants(const struct work *work); /* that the trial never noticed */
struct lineup_limits lineup_limits_of(const struct work *work);
double sweep_delta(const struct work *work);
bool sweep_allows(const struct work *work, const struct settings *before, struct error *err);

/* s: the share of missing matches that lineups are assumed to notice. 0 if nothing supports one. */
double present_noticing(const struct work *work);

/* Of pairs that repeat the same two records, keeps only the first. */
void drop_copy_pairs(const struct work *work, struct pair_list *pairs);

#define USUAL_LINEUP_PAIRS 625
#define USUAL_LINEUP_TOKENS 6000
#define LEAST_NOTICING 0.6
#define MOST_NOTICING 0.9
#define FEWEST_PLANTS 20

/* Several plants share a lineup, which keeps the trial cheap. More would make it unlike a round's. */
#define PLANTS_PER_LINEUP 3

/* covering.c */
struct name plan_name(const struct work *work, size_t number); /* of the pairs or lineups that a round asks */
uint64_t round_key(uint64_t seed, size_t number, const struct ledger *ledger);
double round_share(const struct sweep_round *round);
uint32_t round_colour(const struct sweep_round *round, struct pair_space space, enum side side, uint32_t row);
bool round_covers(const struct sweep_round *round, struct pair_space space, pair_id pair); /* for lineups */
bool known_before(const struct sweep_round *round, const struct match *match);

/* For each left row, whether the round leaves it out. NULL outside a lookup; else the caller frees it. */
bool *rows_closed_before(const struct work *work, const struct sweep_round *round);
bool *rows_closed_now(const struct work *work);
uint64_t count_open_pairs(const struct ledger *ledger, const bool *closed);

/* The round's single pairs, sorted, given the ledger as it was when the round began. */
void round_draw(const struct sweep_round *round, const struct ledger *ledger, const bool *closed,
                struct pair_list *out);

/* partners.c. Fills `settled`, `kept`, `spare` and `contested` from the matches. */
void assign_partners(const struct work *work, struct standing *standing);

/* standing.c, forecast.c and assess.c. These need the mutex. */
void count_standing(const struct work *work, struct standing *standing);
uint64_t matches_in_hand(const struct work *work); /* with the unconfirmed picks */
void plan_standing(struct work *work, struct standing *standing);
double single_cost(const struct work *work); /* of one pair asked alone, in the units of bill_cost */
void forecast_standing(struct work *work, struct standing *standing);
struct sweep_position position_of(const struct work *work, const struct standing *standing);
struct sweep_prices hoped_prices(const struct work *work); /* as if the trial of lineups had passed */
double roughly(double amount);                             /* to two digits, as suits a forecast */
struct forecast forecast_sweep(const struct work *work);
struct assessment assess_sweep(const struct work *work);
enum stage sweep_stage(const struct work *work);
bool target_is_reached(const struct work *work);
bool target_is_out_of_reach(const struct work *work); /* even with nothing missing */

/* publishing.c */
void refresh_standing(struct work *work); /* needs the mutex */

/* Takes the mutex and counts again, but keeps the plan and the forecast, which are slow to make. */
void recount_standing(struct work *work);

/* Saves the record as the caller has changed it under the mutex, and releases the mutex. */
bool sweep_publish(struct work *work, struct error *err);

/* second.c */
bool prepare_second_opinions(struct work *work, struct error *err);

/* Asks those that are due. Without `now`, it waits until enough matches are known to check the second
 * question on. */
bool ask_second_opinions(struct work *work, bool now, struct error *err);

/* Those that are due, and then these. It asks none if second opinions are off, or turn out too harsh. */
bool ask_second_opinions_on(struct work *work, const struct pair_list *pairs, struct error *err);
bool retry_second_opinions(struct work *work, struct error *err);

/* stretches.c */

/* Ends a stretch of the search at the present verdict, and asks for the second opinions that this makes due.
 */
bool end_stretch(struct work *work, double cost, uint64_t matches_before, struct error *err);

/* The same for a stretch whose cost and matches do not count toward the search's yield. */
bool end_stretch_aside(struct work *work, struct error *err);

/* showing.c */
struct showing {
    struct sizing sizing;
    float *tokens[2];
};

struct showing showing_start(const struct work *work);
void showing_dispose(struct showing *showing);
double lineups_tokens(const struct showing *showing, const struct lineups *lineups);

/* Adds the picks, sorted. A lineup that cannot be read is counted in `unreadable`, or split and asked again
 * if that is NULL. */
bool show_lineups(struct work *work, const struct lineups *lineups, struct pair_list *picks,
                  size_t *unreadable, struct error *err);

/* Lineups of random rows, like a round's, with the plants among them. */
void plant_in_lineups(const struct showing *showing, const struct pair_list *plants, struct random *random,
                      struct lineups *out);

/* trial.c. The matches that were found by single questions, of which a trial needs FEWEST_PLANTS. */
void list_plantable(const struct work *work, struct pair_list *out);

/* `hardest_first` holds what list_plantable gave, the lowest scores first. */
bool run_trial(struct work *work, struct showing *showing, const struct pair_list *hardest_first,
               struct error *err);

/* rounds.c */
bool begin_round(struct work *work, const struct showing *showing, struct round_plan plan, struct error *err);
bool finish_round(struct work *work, struct error *err);
bool judge_open_pairs(struct work *work, struct error *err);

/* picks.c */
bool may_leave_picks(const struct work *work);
bool picks_are_due(const struct work *work);
bool settle_picks(struct work *work, struct error *err);

/* With `replay` it asks nothing, and fails at a draw without a verdict. */
bool test_picks(struct work *work, bool replay, bool *passed, struct error *err);

/* learning.c */
bool is_in_trouble(const struct work *work); /* the hits suggest that many matches are missing */
bool should_learn(const struct work *work, bool search_has_stopped);
bool learn_from_matches(struct work *work, struct error *err);
bool follow_design(struct work *work, bool *changed, struct error *err);

/* pins.c. True if the search has just been let past them. */
bool pass_bad_pins(struct work *work);

/* finish.c and verify.c */
bool finish_sweep(struct work *work, const struct job *job, struct error *err);
bool verify_sweep(struct work *work, struct strings *checked, struct strings *limits, struct error *err);

#endif
