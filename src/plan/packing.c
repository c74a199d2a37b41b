/* Packing chosen pairs into lineups. The pairs form a graph on the rows. A lineup takes one anchor row with
 * its partners, then the anchor that shares most partners with it, and so on while there is room. A shared
 * record is then paid for once, and so are the instructions. */
#include "fdj/plan/lineups.h"

#include "fdj/base/memory.h"

/* Anchors are sought among at most this many of a partner's other pairs, which keeps a popular row cheap. */
#define MOST_FOLLOWED 64

/* Rows are numbered as nodes: the left ones, then the right ones unless the join is a self-join. */
struct packer {
    const struct sizing *sizing;
    const struct pair_list *wanted;
    enum side anchor;
    size_t *starts;    /* of each node's pairs in `edges` */
    size_t *edges;     /* indexes into `wanted` */
    bool *shown;       /* for each wanted pair */
    uint32_t *waiting; /* for each node, its pairs not yet shown */
    uint32_t *shared;  /* for each node, its waiting partners that are in the lineup */
    bool *in_lineup;
    struct row_list near; /* the nodes whose `shared` is not 0 */
    struct lineup lineup;
    double tokens;
};

static uint32_t node_of(const struct packer *packer, enum side side, uint32_t row)
{
    return side == LEFT || packer->sizing->space.self ? row : packer->sizing->space.rows[LEFT] + row;
}

static uint32_t end_of(const struct packer *packer, size_t edge, enum side side)
{
    return node_of(packer, side, pair_row(packer->wanted->items[edge], side));
}

static uint32_t partner_of(const struct packer *packer, size_t edge, uint32_t node)
{
    return end_of(packer, edge, end_of(packer, edge, LEFT) == node ? RIGHT : LEFT);
}

static enum side side_of(const struct packer *packer, uint32_t node)
{
    return node < packer->sizing->space.rows[LEFT] ? LEFT : RIGHT;
}

static uint32_t row_of(const struct packer *packer, uint32_t node)
{
    return side_of(packer, node) == LEFT ? node : node - packer->sizing->space.rows[LEFT];
}

static double node_tokens(const struct packer *packer, uint32_t node)
{
    return counted_tokens(packer->sizing, side_of(packer, node), row_of(packer, node));
}

static void index_edges(struct packer *packer, size_t nodes)
{
    size_t count = packer->wanted->count;
    for (size_t edge = 0; edge < count; edge++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            packer->waiting[end_of(packer, edge, side)]++;
    for (size_t node = 0, sum = 0; node <= nodes; node++)
        packer->starts[node] = sum += node < nodes ? packer->waiting[node] : 0;
    for (size_t edge = count; edge-- > 0;)
        for (enum side side = LEFT; side <= RIGHT; side++)
            packer->edges[--packer->starts[end_of(packer, edge, side)]] = edge;
}

static void add_node(struct packer *packer, uint32_t node)
{
    PUSH(&packer->lineup.rows[side_of(packer, node)], row_of(packer, node));
    packer->in_lineup[node] = true;
    packer->tokens += node_tokens(packer, node);
    size_t followed = 0;
    for (size_t i = packer->starts[node]; i < packer->starts[node + 1]; i++) {
        size_t edge = packer->edges[i];
        uint32_t partner = partner_of(packer, edge, node);
        if (packer->shown[edge])
            continue;
        if (packer->in_lineup[partner]) {
            packer->shown[edge] = true;
            packer->waiting[node]--;
            packer->waiting[partner]--;
        } else if (followed++ < MOST_FOLLOWED && packer->shared[partner]++ == 0) {
            PUSH(&packer->near, partner);
        }
    }
}

static bool has_room(const struct packer *packer, const size_t more[2], double tokens)
{
    return lineup_has_room(&packer->lineup, packer->sizing->limits, more, packer->tokens + tokens);
}

static bool has_room_for(const struct packer *packer, uint32_t node)
{
    bool left = side_of(packer, node) == LEFT;
    return has_room(packer, (size_t[]){left, !left}, node_tokens(packer, node));
}

static bool has_room_with_partners(const struct packer *packer, uint32_t anchor)
{
    size_t more[2] = {0};
    more[side_of(packer, anchor)] = !packer->in_lineup[anchor];
    double tokens = packer->in_lineup[anchor] ? 0 : node_tokens(packer, anchor);
    for (size_t i = packer->starts[anchor]; i < packer->starts[anchor + 1]; i++) {
        uint32_t partner = partner_of(packer, packer->edges[i], anchor);
        if (!packer->shown[packer->edges[i]] && !packer->in_lineup[partner]) {
            more[side_of(packer, partner)]++;
            tokens += node_tokens(packer, partner);
        }
    }
    return has_room(packer, more, tokens);
}

/* The first partner always goes in, so that every call shows a pair. */
static void add_with_partners(struct packer *packer, uint32_t anchor)
{
    if (!packer->in_lineup[anchor])
        add_node(packer, anchor);
    for (size_t i = packer->starts[anchor], added = 0; i < packer->starts[anchor + 1]; i++) {
        uint32_t partner = partner_of(packer, packer->edges[i], anchor);
        if (!packer->shown[packer->edges[i]] && (added++ == 0 || has_room_for(packer, partner)))
            add_node(packer, partner);
    }
}

/* In a self-join every row added meets all in the lineup, so it needs no partners of its own beside it. */
static bool add_closest(struct packer *packer)
{
    bool self = packer->sizing->space.self;
    uint32_t best = 0;
    double best_score = 0;
    for (size_t i = 0; i < packer->near.count; i++) {
        uint32_t node = packer->near.items[i];
        if (packer->in_lineup[node] || !(self || side_of(packer, node) == packer->anchor))
            continue;
        double score = packer->shared[node] / (self ? node_tokens(packer, node) + 1 : packer->waiting[node]);
        if (score > best_score &&
            (self ? has_room_for(packer, node) : has_room_with_partners(packer, node))) {
            best = node;
            best_score = score;
        }
    }
    if (best_score > 0)
        (self ? add_node : add_with_partners)(packer, best);
    return best_score > 0;
}

static void close_lineup(struct packer *packer, struct lineups *out)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (size_t i = 0; i < packer->lineup.rows[side].count; i++)
            packer->in_lineup[node_of(packer, side, packer->lineup.rows[side].items[i])] = false;
    while (packer->near.count > 0)
        packer->shared[packer->near.items[--packer->near.count]] = 0;
    if (lineup_pairs(&packer->lineup) > 0)
        PUSH(out, packer->lineup);
    packer->lineup = (struct lineup){0};
    packer->tokens = 0;
}

static void pack_edge(struct packer *packer, size_t edge, struct lineups *out)
{
    uint32_t anchor = end_of(packer, edge, packer->anchor);
    if (!has_room_with_partners(packer, anchor))
        close_lineup(packer, out);
    if (packer->sizing->space.self) {
        for (enum side side = LEFT; side <= RIGHT; side++)
            if (!packer->in_lineup[end_of(packer, edge, side)])
                add_node(packer, end_of(packer, edge, side));
    } else {
        add_with_partners(packer, anchor);
    }
    while (add_closest(packer))
        continue;
}

void lineups_of_pairs(const struct sizing *sizing, const struct pair_list *wanted, enum side anchor,
                      struct lineups *out)
{
    size_t nodes = (size_t)sizing->space.rows[LEFT] + sizing->space.rows[RIGHT];
    struct packer packer = {.sizing = sizing,
                            .wanted = wanted,
                            .anchor = anchor,
                            .starts = xcalloc(nodes + 1, sizeof(size_t)),
                            .edges = xcalloc(2 * wanted->count, sizeof(size_t)),
                            .shown = xcalloc(wanted->count, sizeof(bool)),
                            .waiting = xcalloc(nodes, sizeof(uint32_t)),
                            .shared = xcalloc(nodes, sizeof(uint32_t)),
                            .in_lineup = xcalloc(nodes, sizeof(bool))};
    index_edges(&packer, nodes);
    for (size_t edge = 0; edge < wanted->count; edge++)
        while (!packer.shown[edge])
            pack_edge(&packer, edge, out);
    close_lineup(&packer, out);
    free(packer.near.items);
    free(packer.in_lineup);
    free(packer.shared);
    free(packer.waiting);
    free(packer.shown);
    free(packer.edges);
    free(packer.starts);
}
