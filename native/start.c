/* The command `thinfilm`. A program that is compiled to machine code starts several times sooner, but only on processors like
   the one that built it, and a cluster's nodes differ. So this starts that program where it can, and else the portable one. */
#define _GNU_SOURCE
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Returns only if there is no such program. */
static void start(const char *folder, const char *name, char **arguments)
{
  char path[2 * PATH_MAX];
  snprintf(path, sizeof path, "%s/thinfilm-%s", folder, name);
  execv(path, arguments);
}

static void start_machine_code(const char *folder, char **arguments)
{
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
  if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2"))) return;
  if (HAS("avx512f") && HAS("avx512bw") && HAS("avx512cd") && HAS("avx512dq") && HAS("avx512vl"))
    start(folder, "x86-64-v4", arguments);
  start(folder, "x86-64-v3", arguments);
#else
  (void)folder, (void)arguments;
#endif
}

int main(int count, char **arguments)
{
  (void)count;
  char folder[PATH_MAX];
  if (!realpath("/proc/self/exe", folder)) {
    perror("error: thinfilm cannot find its own folder");
    return 1;
  }

  *strrchr(folder, '/') = 0;
  const char *portable = getenv("THINFILM_PORTABLE");
  if (!portable || !*portable) start_machine_code(folder, arguments);
  start(folder, "portable", arguments);
  perror("error: cannot start thinfilm-portable, which belongs beside thinfilm");
  return 1;
}
