/* Regions and their outlines from a GeoJSON FeatureCollection (RFC 7946). */
#include "core/base/json.h"
#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/base/text.h"
#include "core/graph/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

/* The feature's property `key`, or its id if that is NULL. NULL if it is no text or number. */
static const char *feature_name(const cJSON *feature, const char *key, char spelt[LSS_NUMBER_SIZE])
{
    const cJSON *value = key ? member(member(feature, "properties"), key) : member(feature, "id");
    if (!value || !cJSON_IsNumber(value))
        return cJSON_GetStringValue(value);
    lss_number_format(value->valuedouble, spelt);
    return spelt;
}

static bool tells_features_apart(const cJSON *features, const char *key, lss_draft *draft)
{
    lss_arena arena = {0};
    lss_dictionary seen = {0};
    const cJSON *feature = features->child;
    for (size_t count = 0; feature; feature = feature->next, count++) {
        char spelt[LSS_NUMBER_SIZE];
        const char *name = feature_name(feature, key, spelt);
        if (!name || lss_dictionary_add(&seen, &arena, name, strlen(name)) != count)
            break;
    }
    draft->scratch.failed |= arena.failed;
    lss_arena_free(&arena);
    return !feature;
}

/* Replaces `key` by the property that names the regions, or by NULL for the id. */
static lss_status choose_key(const cJSON *features, const char **key, lss_draft *draft,
                             lss_error *err)
{
    const cJSON *properties = member(features->child, "properties"), *property;
    if (!cJSON_IsObject(properties))
        properties = NULL;
    if (member(properties, *key))
        return LSS_OK;
    cJSON_ArrayForEach (property, properties) {
        if (lss_text_equal_fold(property->string, *key)) {
            *key = property->string;
            return LSS_OK;
        }
    }
    const char *wanted = *key;
    *key = NULL;
    if (tells_features_apart(features, NULL, draft))
        return LSS_OK;
    size_t n_able = 0;
    const char *another = NULL;
    for (property = properties ? properties->child : NULL; property && n_able < 2;
         property = property->next)
        if (tells_features_apart(features, property->string, draft))
            *(n_able++ == 0 ? key : &another) = property->string;
    if (n_able == 1 || draft->scratch.failed)
        return lss_draft_status(draft, err);
    if (n_able == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the features have no property '%s', and nothing else names the regions",
                        wanted);
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "the features have no property '%s', and '%s' or '%s' could name the regions. "
                    "Choose one with key=.",
                    wanted, *key, another);
}

static bool is_coordinate(const cJSON *value)
{
    return value && cJSON_IsNumber(value) && isfinite(value->valuedouble);
}

/* These return false for a malformed shape. A lack of memory shows in the arena. */
static bool add_ring(const cJSON *positions, uint32_t region, lss_draft *draft)
{
    if (!cJSON_IsArray(positions))
        return false;
    lss_graph *graph = draft->graph;
    const size_t n_points = (size_t)cJSON_GetArraySize(positions);
    if (n_points == 0)
        return true;
    double *points = LSS_NEW(draft->arena, double, 2 * n_points), *out = points;
    lss_ring *rings = lss_arena_extend(draft->arena, graph->rings, graph->n_rings, sizeof *rings);
    if (rings)
        graph->rings = rings;
    if (!points || !rings)
        return true;
    const cJSON *position;
    cJSON_ArrayForEach (position, positions) {
        const cJSON *x = position->child;
        if (!cJSON_IsArray(position) || !is_coordinate(x) || !is_coordinate(x->next))
            return false;
        *out++ = x->valuedouble;
        *out++ = x->next->valuedouble;
    }
    rings[graph->n_rings++] = (lss_ring){region, n_points, points};
    return true;
}

static bool add_polygon(const cJSON *rings, uint32_t region, lss_draft *draft)
{
    const cJSON *ring;
    cJSON_ArrayForEach (ring, rings) {
        if (!add_ring(ring, region, draft))
            return false;
    }
    return cJSON_IsArray(rings);
}

static bool add_geometry(const cJSON *geometry, uint32_t region, lss_draft *draft)
{
    const char *type = cJSON_GetStringValue(member(geometry, "type"));
    const cJSON *coordinates = member(geometry, "coordinates"), *polygon;
    if (!type)
        return cJSON_IsNull(geometry);
    if (strcmp(type, "Polygon") == 0)
        return add_polygon(coordinates, region, draft);
    if (strcmp(type, "MultiPolygon") != 0 || !cJSON_IsArray(coordinates))
        return false;
    cJSON_ArrayForEach (polygon, coordinates) {
        if (!add_polygon(polygon, region, draft))
            return false;
    }
    return true;
}

static lss_status add_features(const cJSON *document, const char *key, lss_draft *draft,
                               lss_error *err)
{
    const cJSON *features = member(document, "features"), *feature;
    if (!features || !cJSON_IsArray(features) || !features->child)
        return LSS_FAIL(err, LSS_ERROR_DATA, "this is no GeoJSON FeatureCollection with features");
    const lss_status status = choose_key(features, &key, draft, err);
    if (status != LSS_OK)
        return status;
    size_t number = 0;
    cJSON_ArrayForEach (feature, features) {
        char spelt[LSS_NUMBER_SIZE];
        const char *name = feature_name(feature, key, spelt);
        number++;
        if (!name)
            return LSS_FAIL(err, LSS_ERROR_DATA, "feature %zu has no value for '%s'", number,
                            key ? key : "id");
        if (!add_geometry(member(feature, "geometry"), lss_draft_region(draft, name, true), draft))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "feature %zu ('%.100s') is no well-formed Polygon or MultiPolygon",
                            number, name);
    }
    if (draft->arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    return lss_join_neighbours(draft, err);
}

static lss_status read_all(lss_source *source, lss_buffer *text, lss_error *err)
{
    for (size_t count = 1; count > 0;) {
        char bytes[1 << 14];
        const lss_status status = lss_source_read(source, bytes, sizeof bytes, &count, err);
        if (status != LSS_OK)
            return status;
        lss_buffer_append(text, bytes, count);
        if (text->failed)
            return LSS_OUT_OF_MEMORY(err);
        if (text->length > LSS_MAX_MAP_SIZE)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s is past the limit of %d MB for a map. Simplify its polygons.",
                            lss_source_name(source), LSS_MAX_MAP_SIZE >> 20);
    }
    return LSS_OK;
}

lss_status lss_read_geojson(lss_source *source, const char *key, lss_draft *draft, lss_error *err)
{
    lss_buffer text = {0};
    cJSON *document = NULL;
    lss_status status = read_all(source, &text, err);
    if (status == LSS_OK) {
        status = lss_json_parse(text.data, text.length, &document, err);
        if (status == LSS_OK)
            status = add_features(document, key, draft, err);
        if (status == LSS_ERROR_DATA)
            lss_error_locate(err, "%s", lss_source_name(source));
    }
    cJSON_Delete(document);
    free(text.data);
    return status;
}
