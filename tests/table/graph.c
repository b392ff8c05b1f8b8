#include "core/graph/graph.h"

#include "core/base/text.h"
#include "tests/table/sample.h"

#include <stdlib.h>
#include <string.h>

#define COLLECTION(features) "{\"type\": \"FeatureCollection\", \"features\": [" features "]}"
#define FEATURE(properties, geometry)                                                              \
    "{\"properties\": {" properties "}, \"geometry\": " geometry "}"
#define POLYGON(rings) "{\"type\": \"Polygon\", \"coordinates\": [" rings "]}"
#define WEST "[[0,0], [1,0], [0,1], [0,0]]"
#define EAST "[[1.0000000000000002,0], [2,0], [2,1], [1,0]]"
#define ISLAND "[[5,5], [6,5], [5,6], [5,5]]"

/* "a b c: a-b", or the error. */
static const char *describe(const char *text, const char *key)
{
    static char out[1100];
    lss_arena arena = {0};
    lss_graph graph;
    lss_error err;
    if (lss_graph_read(sample(text), key, &arena, &graph, &err) != LSS_OK) {
        lss_format(out, sizeof out, "%s", err.message);
    } else {
        size_t n = 0;
        for (size_t r = 0; r < graph.n_regions; r++)
            n += lss_format(out + n, sizeof out - n, "%s%s", graph.names[r],
                            r + 1 < graph.n_regions ? " " : ":");
        for (size_t e = 0; e < graph.n_edges; e++)
            n += lss_format(out + n, sizeof out - n, " %s-%s", graph.names[graph.edges[e].from],
                            graph.names[graph.edges[e].to]);
    }
    lss_arena_free(&arena);
    return out;
}

static void an_edge_list_keeps_each_pair_once(void)
{
    CHECK_TEXT(describe("from,to\na,b\nb,a\nb,c\nc,c\nd,\n", ""), "a b c d: a-b b-c");
    CHECK_TEXT(describe("from;to\n01;2A\n1.0;3\n", ""), "1 2A 3: 1-2A 1-3");
}

static void an_edge_list_needs_no_header(void)
{
    CHECK_TEXT(describe("1 2\n2 3\n", ""), "2 3 1: 2-3 2-1");
    CHECK_TEXT(describe("a,b\nb,c\n", ""), "b c a: b-c b-a");
}

static void squares_of_a_board_meet_as_a_queen_moves(void)
{
    enum { SIDE = 6 };
    lss_buffer text = {0};
    lss_buffer_format(&text, "{\"features\": [");
    for (int k = 0; k < SIDE * SIDE; k++) {
        const int x = k % SIDE, y = k / SIDE;
        lss_buffer_format(&text,
                          "%s" FEATURE("\"k\": %d", POLYGON("[[%d,%d],[%d,%d],[%d,%d],[%d,%d]]")),
                          k > 0 ? "," : "", k, x, y, x + 1, y, x + 1, y + 1, x, y + 1);
    }
    lss_buffer_format(&text, "]}");
    lss_arena arena = {0};
    lss_graph graph;
    lss_error err;
    REQUIRE_OK(lss_graph_read(sample(text.data), "k", &arena, &graph, &err), err);
    const size_t side = SIDE;
    CHECK(graph.n_regions == side * side && graph.n_rings == side * side);
    CHECK(graph.n_edges == 2 * side * (side - 1) + 2 * (side - 1) * (side - 1));
    CHECK(graph.rings[7].region == 7 && graph.rings[7].points[2] == 2);
    lss_arena_free(&arena);
    free(text.data);
}

static void a_region_may_have_several_parts_or_none(void)
{
    // clang-format off
    const char *map = COLLECTION(
        FEATURE("\"Name\": \"a\"", POLYGON(WEST)) ","
        FEATURE("\"Name\": \"b\"",
                "{\"type\": \"MultiPolygon\", \"coordinates\": [[" ISLAND "], [" EAST "]]}") ","
        FEATURE("\"Name\": \"c\"", "null") ","
        FEATURE("\"Name\": \"a\"", POLYGON(ISLAND)));
    // clang-format on
    CHECK_TEXT(describe(map, "name"), "a b c: a-b");
}

static void the_naming_property_is_found_or_asked_for(void)
{
    // clang-format off
    const char *one = COLLECTION(FEATURE("\"land\": \"x\", \"code\": 7", POLYGON(WEST)) ","
                                 FEATURE("\"land\": \"x\", \"code\": 8", POLYGON(EAST)));
    const char *two = COLLECTION(FEATURE("\"name\": \"a\", \"code\": 7", POLYGON(WEST)) ","
                                 FEATURE("\"name\": \"b\", \"code\": 8", POLYGON(EAST)));
    // clang-format on
    CHECK_TEXT(describe(one, "region"), "7 8: 7-8");
    CHECK_CONTAINS(describe(two, "region"), "'name' or 'code' could name the regions");
    CHECK_TEXT(describe(COLLECTION("{\"id\": \"z\", \"geometry\": null}"), "region"), "z:");
}

static void broken_graphs_are_refused_with_the_place(void)
{
    CHECK_CONTAINS(describe("from,to,weight\n1,2,3\n", ""), "an edge list has two");
    CHECK_CONTAINS(describe("from,to\n", ""), "has no regions");
    CHECK_CONTAINS(describe("from,to\n1,2\n3\n", ""), "line 3");
    CHECK_CONTAINS(describe("{\"features\":\n[", ""), "line 2");
    CHECK_CONTAINS(describe("{\"type\": \"Topology\"}", ""), "no GeoJSON FeatureCollection");
    CHECK_CONTAINS(describe(COLLECTION(FEATURE("", "null")), "k"), "no property 'k'");
    CHECK_CONTAINS(describe(COLLECTION(FEATURE("\"k\": 1", POLYGON("[[0]]"))), "k"),
                   "feature 1 ('1')");
    CHECK_CONTAINS(describe(COLLECTION(FEATURE("\"k\": 1", "null") ", 5"), "k"),
                   "feature 2 has no");
}

static bool has_edge(const lss_graph *graph, const char *a, const char *b)
{
    for (size_t e = 0; e < graph->n_edges; e++)
        if (strcmp(graph->names[graph->edges[e].from], a) == 0 &&
            strcmp(graph->names[graph->edges[e].to], b) == 0)
            return true;
    return false;
}

static void the_map_of_munich_gives_its_published_neighbours(void)
{
    const char *path = shared_file("munich-1999-districts.geojson");
    if (!path)
        return;
    lss_arena arena = {0};
    lss_graph map, list;
    lss_error err;
    REQUIRE_OK(lss_graph_read(path, "district", &arena, &map, &err), err);
    REQUIRE_OK(lss_graph_read(shared_file("munich-1999-neighbours.csv"), "", &arena, &list, &err),
               err);
    size_t n_shared = 0;
    for (size_t e = 0; e < list.n_edges; e++) {
        const char *a = list.names[list.edges[e].from], *b = list.names[list.edges[e].to];
        n_shared += has_edge(&map, a, b) || has_edge(&map, b, a);
    }
    CHECK(map.n_regions == 411 && map.n_edges == list.n_edges && n_shared == list.n_edges);
    lss_arena_free(&arena);
}

CU_TestInfo tests[] = {
    TEST(an_edge_list_keeps_each_pair_once),
    TEST(an_edge_list_needs_no_header),
    TEST(squares_of_a_board_meet_as_a_queen_moves),
    TEST(a_region_may_have_several_parts_or_none),
    TEST(the_naming_property_is_found_or_asked_for),
    TEST(broken_graphs_are_refused_with_the_place),
    TEST(the_map_of_munich_gives_its_published_neighbours),
    CU_TEST_INFO_NULL,
};
