/* Nearly every change of a byte spoils JSON's syntax, and so tests only the parser. This mutator
 * mostly changes one value of the tree instead, which reaches the checks behind the parser. */
#include "core/base/json.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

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

static void mutate(cJSON *root, unsigned *seed)
{
    cJSON *parent = root, *node = pick(root, seed, &parent);
    const size_t action = draw(seed, 10);
    if (action == 0) {
        cJSON_Delete(cJSON_DetachItemViaPointer(parent, node));
    } else if (action == 1 && cJSON_IsArray(parent)) {
        cJSON_AddItemToArray(parent, cJSON_Duplicate(node, true));
    } else {
        cJSON *other = replacement(root, node, seed);
        free(other->string);
        other->string = node->string;
        node->string = NULL;
        cJSON_ReplaceItemViaPointer(parent, node, other);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    cJSON *root = draw(&seed, 8) > 0 ? cJSON_ParseWithLength((const char *)data, size) : NULL;
    char *text = NULL;
    if (root && root->child) {
        mutate(root, &seed);
        text = cJSON_PrintUnformatted(root);
    }
    const size_t length = text ? strlen(text) : SIZE_MAX;
    for (size_t i = 0; text && length <= max_size && i < length; i++)
        data[i] = (uint8_t)text[i];
    free(text);
    cJSON_Delete(root);
    return length <= max_size ? length : LLVMFuzzerMutate(data, size, max_size);
}
