/* As OpenBLAS is initialised it starts a thread per core. Those spin for about 100 ms, on the cores
 * that the fit needs, and lss never gives them work. Only the environment can prevent this, so it
 * is set first: a constructor with a priority runs before those of the archives linked with it. */
#include <stdlib.h>

__attribute__((constructor(101))) static void keep_openblas_to_one_thread(void)
{
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
}

/* An OpenMP thread that waits spins for several milliseconds before it sleeps. On a busy machine
 * that keeps the thread it waits for off the core, and a fit takes five times as long. */
__attribute__((constructor(101))) static void shorten_spinning(void)
{
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "5000", 0);
}
