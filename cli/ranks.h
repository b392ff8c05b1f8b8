/* The program as one of the ranks that mpirun starts. */
#ifndef CLI_RANKS_H
#define CLI_RANKS_H

#include "job.h"

/** If mpirun has started several ranks, joins them and sets the job's cluster and rank. */
lss_status cli_join_ranks(cli_job *job);

/** Refuses a command that cannot run over the job's ranks. */
lss_status cli_check_ranks(cli_job *job);

/** Waits for the other ranks. Once one has ended with a failure, mpirun stops the rest, so all
 *  output must come first. */
void cli_leave_ranks(cli_job *job);

#endif
