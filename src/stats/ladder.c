/* Call a sampled match "bad" if it is among the worst-scoring 1 - T of all matches. A rung (k, m) misleads
 * only if at most m of the first k are bad, so a ladder's risk is the chance that a walk of
 * Bernoulli(1 - T) steps is ever caught at or below m on a rung. The walk's distribution is carried forward
 * one match at a time, and each rung removes the mass that it catches. */
#include "fdj/stats/stats.h"

#include "fdj/base/memory.h"

struct walk {
    double *mass;     /* by count of bad matches, for walks that no rung has caught */
    unsigned lowest;  /* there is no mass below this count */
    unsigned highest; /* above this count no rung can catch a walk, so it is not tracked */
    unsigned steps;
    double recall, caught;
};

static struct walk walk_start(unsigned highest, double recall)
{
    struct walk walk = {xcalloc((size_t)highest + 1, sizeof(double)), .highest = highest, .recall = recall};
    walk.mass[0] = 1;
    return walk;
}

static void walk_step(struct walk *walk)
{
    double good = walk->recall, bad = 1 - good, below = 0;
    for (unsigned count = walk->lowest; count <= walk->highest; count++) {
        double here = walk->mass[count];
        walk->mass[count] = here * good + below * bad;
        below = here;
    }
    walk->steps++;
}

/* The risk so far, if a rung that allows `misses` stood here. */
static double walk_risk(const struct walk *walk, unsigned misses)
{
    double mass = 0;
    for (unsigned count = walk->lowest; count <= misses; count++)
        mass += walk->mass[count];
    return walk->caught + mass;
}

static void walk_catch(struct walk *walk, unsigned misses)
{
    walk->caught = walk_risk(walk, misses);
    walk->lowest = GREATER(walk->lowest, misses + 1);
}

double ladder_risk(const struct ladder *ladder, double recall)
{
    unsigned highest = 0;
    for (size_t i = 0; i < ladder->count; i++)
        highest = GREATER(highest, ladder->rungs[i].misses);
    struct walk walk = walk_start(highest, recall);
    for (size_t i = 0; i < ladder->count; i++) {
        while (walk.steps < ladder->rungs[i].matches)
            walk_step(&walk);
        walk_catch(&walk, ladder->rungs[i].misses);
    }
    free(walk.mass);
    return walk.caught;
}

struct ladder ladder_build(const unsigned *misses, const double *shares, size_t count, double recall,
                           double delta)
{
    struct ladder ladder = {.count = LESSER(count, MOST_RUNGS)};
    if (ladder.count == 0)
        return ladder;
    struct walk walk = walk_start(misses[ladder.count - 1], recall);
    for (size_t i = 0; i < ladder.count; i++) {
        do
            walk_step(&walk);
        while (walk_risk(&walk, misses[i]) > shares[i] * delta);
        walk_catch(&walk, misses[i]);
        ladder.rungs[i] = (struct rung){walk.steps, misses[i]};
    }
    free(walk.mass);
    return ladder;
}
