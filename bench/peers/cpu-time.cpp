// cpu-time COMMAND...: prints the CPU microseconds of a command and all its descendants, then the peak
// resident bytes of the largest. time(1) would miss workers that their parent never waits for.
#include <cstdio>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc < 2) return 2;
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t command = fork();
  if (command < 0) return 2;
  if (command == 0) {
    execvp(argv[1], argv + 1);
    perror(argv[1]);
    _exit(127);
  }
  bool succeeded = false;
  int status;
  for (pid_t ended; (ended = wait(&status)) > 0;) {
    if (ended == command) succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0;
  }
  rusage usage;
  getrusage(RUSAGE_CHILDREN, &usage);
  const long seconds = usage.ru_utime.tv_sec + usage.ru_stime.tv_sec;
  printf("\n%ld %ld\n", seconds * 1000000 + usage.ru_utime.tv_usec + usage.ru_stime.tv_usec,
         usage.ru_maxrss * 1024);
  return succeeded ? 0 : 1;
}
