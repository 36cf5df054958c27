// zita-driver INPUTS OUTPUTS TAPS LARGEST_PARTITION VECTOR_MODE ROUNDS
// Reads taps.raw [input][output][tap] and signals.raw [input][frame]. With no rounds it writes out.raw
// [frame][output]. It prints the CPU microseconds per quantum of the quickest round, over all threads, and
// the peak resident bytes.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fftw3.h>
#include <fstream>
#include <string>
#include <unistd.h>
#include <vector>
#include <zita-convolver.h>

constexpr int QUANTUM = 128;
// A whole period of the largest partition, so that every round holds the same work.
constexpr int QUANTA_PER_ROUND = 128;

static std::vector<float> readFloats(const char *path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<float> floats(file.tellg() / sizeof(float));
  file.seekg(0).read(reinterpret_cast<char *>(floats.data()), floats.size() * sizeof(float));
  return floats;
}

static double cpuMicroseconds() {
  timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

// getrusage would report the peak of the process that this one was forked from.
static long peakBytes() {
  std::ifstream status("/proc/self/status");
  long kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  return kilobytes * 1024;
}

int main(int argc, char **argv) {
  if (argc != 7) return 2;
  const int inputs = atoi(argv[1]), outputs = atoi(argv[2]), tapCount = atoi(argv[3]);
  const int largest = atoi(argv[4]), vectorMode = atoi(argv[5]), rounds = atoi(argv[6]);
  std::vector<float> taps = readFloats("taps.raw"), signals = readFloats("signals.raw");
  const int frames = signals.size() / inputs;

  fftwf_import_wisdom_from_filename("zita.wisdom");
  Convproc convolver;
  convolver.set_options(Convproc::OPT_FFTW_MEASURE | (vectorMode ? Convproc::OPT_VECTOR_MODE : 0));
  if (convolver.configure(inputs, outputs, tapCount, QUANTUM, QUANTUM, largest, 1)) return 1;
  for (int path = 0; path < inputs * outputs; path++) {
    if (convolver.impdata_create(path / outputs, path % outputs, 1, &taps[path * tapCount], 0, tapCount)) return 1;
  }
  fftwf_export_wisdom_to_filename("zita.wisdom");
  if (convolver.start_process(0, SCHED_OTHER)) return 1;
  usleep(20000);  // Its threads must be waiting before the first quantum.

  std::vector<float> block(outputs * QUANTUM);
  int position = 0;
  const auto processQuantum = [&] {
    for (int input = 0; input < inputs; input++) {
      std::copy_n(&signals[input * frames + position], QUANTUM, convolver.inpdata(input));
    }
    convolver.process(true);
    for (int output = 0; output < outputs; output++) {
      std::copy_n(convolver.outdata(output), QUANTUM, &block[output * QUANTUM]);
    }
    position = (position + QUANTUM) % frames;
  };

  if (rounds == 0) {
    std::ofstream file("out.raw", std::ios::binary);
    do {
      processQuantum();
      for (int at = 0; at < outputs * QUANTUM; at++) {
        file.write(reinterpret_cast<char *>(&block[at % outputs * QUANTUM + at / outputs]), sizeof(float));
      }
    } while (position != 0);
  }
  double best = 1e30;
  for (const double end = cpuMicroseconds() + rounds * 60e3; cpuMicroseconds() < end;) {
    const double start = cpuMicroseconds();
    for (int quantum = 0; quantum < QUANTA_PER_ROUND; quantum++) processQuantum();
    best = std::min(best, (cpuMicroseconds() - start) / QUANTA_PER_ROUND);
  }
  printf("%f %ld\n", best, peakBytes());
  fflush(stdout);
  _exit(0);  // Stopping its threads in order takes a tenth of a second.
}
