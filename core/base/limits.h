/* The stated limits on input. Each is far above real use, and is checked before memory is spent. */
#ifndef LSS_CORE_LIMITS_H
#define LSS_CORE_LIMITS_H

enum {
    LSS_MAX_FORMULA_LENGTH = 1 << 20,
    LSS_MAX_FORMULA_DEPTH = 100,
    LSS_MAX_TERMS = 10000,
    LSS_MAX_INTERACTION_ORDER = 12,
    LSS_MAX_INTERACTIONS = 500000, /**< That arise while one sum is expanded. */
    LSS_MAX_POLYNOMIAL_DEGREE = 30,
    LSS_MAX_PARAMETERS = 256,
    LSS_MAX_BASIS_SIZE = 2500,         /**< Of one smooth. */
    LSS_MAX_LEVELS = 1000000,          /**< Of a random effect or a map. */
    LSS_MAX_FACTOR_LEVELS = 20000,     /**< Of any other factor. */
    LSS_MAX_FUSED_PAIRS = 2000000,     /**< Of one term. */
    LSS_MAX_DENSE_COEFFICIENTS = 8000, /**< Solved for at once, apart from the sparse terms. */
    LSS_MAX_COLUMNS = 1000000,
    LSS_MAX_AMPLITUDES = 10000000, /**< Basis columns of a whole model. */
    LSS_MAX_FIELD_LENGTH = 1 << 20,
    LSS_MAX_ROW_LENGTH = 1 << 26,
    LSS_FREE_UNPACKED_SIZE = 1 << 26, /**< Beyond it, gzip may expand by the ratio below. */
    LSS_MAX_UNPACKED_RATIO = 200,
    LSS_MAX_MAP_SIZE = 1 << 28, /**< Of a GeoJSON file, in bytes. */
    LSS_MAX_JSON_DEPTH = 64,
    LSS_MAX_THREADS =
        64 /**< Debian's OpenBLAS has buffers for 64 callers beside its own threads. */
};

#endif
