/* The module that holds all of the program's MPI. It is loaded only under mpirun, so that no other
 * run needs Open MPI or waits for its libraries. */
#ifndef CLI_MPI_MODULE_H
#define CLI_MPI_MODULE_H

#include <lss/cluster.h>

#include <stdbool.h>

typedef struct cli_mpi_module {
    bool (*start)(lss_collectives *collectives);
    void (*finish)(void);
} cli_mpi_module;

/** The one name that the module exports. */
extern const cli_mpi_module cli_mpi;

#endif
