/* Tarjan's depth-first search for bridges, with a stack of its own, since a cluster can be a long chain. */
#include "bridges.h"

#include "fdj/base/memory.h"

struct node {
    size_t next, end; /* its links still to follow */
    uint32_t order;   /* of its visit, from 1 */
    uint32_t lowest;  /* the least order that its subtree links to, but for its link to its parent */
};

/* Each match in both directions, sorted, with each row's range of them in `nodes`. */
static struct pair_list list_links(const struct pair_list *matches, struct node *nodes)
{
    struct pair_list links = {0};
    pair_list_append(&links, matches);
    for (size_t i = 0; i < matches->count; i++)
        PUSH(&links, pair_of(pair_row(matches->items[i], RIGHT), pair_row(matches->items[i], LEFT)));
    pair_list_sort(&links);
    for (size_t i = 0; i < links.count; i++) {
        struct node *node = &nodes[pair_row(links.items[i], LEFT)];
        node->next = node->end == 0 ? i : node->next;
        node->end = i + 1;
    }
    return links;
}

static void search_cluster(uint32_t root, const struct pair_list *links, struct node *nodes, bool *at_bridge)
{
    struct row_list path = {0};
    uint32_t visits = nodes[root].order = nodes[root].lowest = 1;
    PUSH(&path, root);
    while (path.count > 0) {
        uint32_t row = path.items[path.count - 1];
        uint32_t parent = path.count > 1 ? path.items[path.count - 2] : row;
        struct node *node = &nodes[row];
        if (node->next == node->end) {
            path.count--;
            nodes[parent].lowest = LESSER(nodes[parent].lowest, node->lowest);
            if (node->lowest > nodes[parent].order)
                at_bridge[row] = at_bridge[parent] = true;
            continue;
        }
        uint32_t other = pair_row(links->items[node->next++], RIGHT);
        if (nodes[other].order == 0) {
            nodes[other].order = nodes[other].lowest = ++visits;
            PUSH(&path, other);
        } else if (other != parent) {
            node->lowest = LESSER(node->lowest, nodes[other].order);
        }
    }
    free(path.items);
}

bool *bridges_find(uint32_t row_count, const struct pair_list *matches)
{
    bool *at_bridge = xcalloc(row_count, sizeof *at_bridge);
    struct node *nodes = xcalloc(row_count, sizeof *nodes);
    struct pair_list links = list_links(matches, nodes);
    for (size_t i = 0; i < links.count; i++)
        if (nodes[pair_row(links.items[i], LEFT)].order == 0)
            search_cluster(pair_row(links.items[i], LEFT), &links, nodes, at_bridge);
    pair_list_dispose(&links);
    free(nodes);
    return at_bridge;
}
