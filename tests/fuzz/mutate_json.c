/* Nearly every change of a byte spoils JSON's syntax, and so tests only the parser. This mutator
 * mostly changes one value of the tree instead, which reaches the checks behind the parser. */
#include "core/base/json.h"
#include "families/catalogue.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other_data,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed);

static size_t draw(unsigned *seed, size_t count)
{
    return (size_t)rand_r(seed) % count;
}

/* A walk from the root, so that a long array is no likelier than a single field. */
static cJSON *pick(cJSON *root, unsigned *seed, cJSON **parent)
{
    cJSON *node = root;
    while (node->child && (node == root || draw(seed, 12) > 0)) {
        cJSON *child = cJSON_GetArrayItem(node, (int)draw(seed, (size_t)cJSON_GetArraySize(node)));
        if (node == root && !child->child && draw(seed, 4) > 0)
            continue;
        *parent = node;
        node = child;
    }
    return node;
}

static double odd_number(double x, unsigned *seed)
{
    const double numbers[] = {
        0,    1,   -1,  x + 1,  x - 1,  2 * x, x / 2,  -x,
        2500, 1e6, 4e9, 1.8e19, 1e-320, 1e308, -1e308, (double)draw(seed, 40)};
    return numbers[draw(seed, sizeof numbers / sizeof *numbers)];
}

static cJSON *odd_text(const char *text)
{
    char changed[256] = {0};
    const size_t length = strnlen(text, sizeof changed - 1);
    memcpy(changed, text, length);
    changed[LLVMFuzzerMutate((uint8_t *)changed, length, sizeof changed - 1)] = '\0';
    return cJSON_CreateString(changed);
}

static cJSON *replacement(cJSON *root, const cJSON *node, unsigned *seed)
{
    cJSON *parent = NULL;
    if (draw(seed, 5) == 0)
        return cJSON_Duplicate(pick(root, seed, &parent), true);
    if (cJSON_IsNumber(node))
        return cJSON_CreateNumber(odd_number(node->valuedouble, seed));
    if (cJSON_IsString(node))
        return odd_text(node->valuestring);
    if (cJSON_IsBool(node))
        return cJSON_CreateBool(cJSON_IsFalse(node));
    return draw(seed, 2) ? cJSON_CreateNull() : cJSON_CreateArray();
}

static void replace(cJSON *parent, cJSON *node, cJSON *other)
{
    free(other->string);
    other->string = node->string;
    node->string = NULL;
    cJSON_ReplaceItemViaPointer(parent, node, other);
}

/* The seeds have only a few of the families, and others fit wherever the parameters agree. */
static void change_family(cJSON *root, unsigned *seed)
{
    const lss_family *const *families =
        draw(seed, 3) ? lss_continuous_families : lss_discrete_families;
    size_t count = 1;
    while (families[count])
        count++;
    cJSON *distribution = cJSON_GetObjectItem(cJSON_GetObjectItem(root, "design"), "distribution");
    cJSON *name = cJSON_GetObjectItem(distribution, "family");
    if (name)
        replace(distribution, name, cJSON_CreateString(families[draw(seed, count)]->name));
}

/* Takes the parameters to the edges of their ranges, where quantiles and moments are hard. */
static void change_amplitude(cJSON *root, unsigned *seed)
{
    cJSON *amplitudes = cJSON_GetObjectItem(cJSON_GetObjectItem(root, "fit"), "amplitudes");
    const size_t count = (size_t)cJSON_GetArraySize(amplitudes);
    const double size = (double)draw(seed, draw(seed, 2) ? 40 : 750);
    if (count > 0)
        replace(amplitudes, cJSON_GetArrayItem(amplitudes, (int)draw(seed, count)),
                cJSON_CreateNumber(draw(seed, 2) ? size : -size));
}

static void mutate(cJSON *root, unsigned *seed)
{
    cJSON *parent = root, *node = pick(root, seed, &parent);
    const size_t action = draw(seed, 12);
    if (action == 0)
        cJSON_Delete(cJSON_DetachItemViaPointer(parent, node));
    else if (action == 1 && cJSON_IsArray(parent))
        cJSON_AddItemToArray(parent, cJSON_Duplicate(node, true));
    else if (action == 2)
        change_family(root, seed);
    else if (action == 3)
        change_amplitude(root, seed);
    else
        replace(parent, node, replacement(root, node, seed));
}

/* Frees the tree. Returns the length of its text, or 0 if there is none that fits. */
static size_t print(cJSON *root, uint8_t *data, size_t max_size)
{
    char *text = root ? cJSON_PrintUnformatted(root) : NULL;
    const size_t length = text && strlen(text) <= max_size ? strlen(text) : 0;
    for (size_t i = 0; i < length; i++)
        data[i] = (uint8_t)text[i];
    free(text);
    cJSON_Delete(root);
    return length;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    cJSON *root = draw(&seed, 8) > 0 ? cJSON_ParseWithLength((const char *)data, size) : NULL;
    if (root && root->child)
        mutate(root, &seed);
    const size_t length = print(root, data, max_size);
    return length > 0 ? length : LLVMFuzzerMutate(data, size, max_size);
}

/* Walks both trees together, and gives the first a part of the second, in the same place. */
static void graft(cJSON *node, const cJSON *donor, unsigned *seed)
{
    if (!node->child || !donor->child)
        return;
    const cJSON *gift =
        cJSON_GetArrayItem(donor, (int)draw(seed, (size_t)cJSON_GetArraySize(donor)));
    cJSON *twin = gift->string
                      ? cJSON_GetObjectItem(node, gift->string)
                      : cJSON_GetArrayItem(node, (int)draw(seed, (size_t)cJSON_GetArraySize(node)));
    if (twin && twin->child && gift->child && draw(seed, 4) > 0)
        graft(twin, gift, seed);
    else if (twin)
        replace(node, twin, cJSON_Duplicate(gift, true));
    else
        cJSON_AddItemToObject(node, gift->string, cJSON_Duplicate(gift, true));
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other_data,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed)
{
    cJSON *root = cJSON_ParseWithLength((const char *)data, size);
    cJSON *donor = cJSON_ParseWithLength((const char *)other_data, other_size);
    if (root && donor)
        graft(root, donor, &seed);
    cJSON_Delete(donor);
    return print(root, out, max_size);
}
