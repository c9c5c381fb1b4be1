// A library for LD_PRELOAD that lets a waiting rank sleep. Open MPI 4 can only yield as it waits.
// Where ranks outnumber the free cores, each yield gives a whole time slice to another process, and
// a run with many reductions takes ten times as long.

#include <sched.h>
#include <unistd.h>

extern "C" int sched_yield() noexcept
{
  return usleep(1);
}
