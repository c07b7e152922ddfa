// submit against stand-ins for Slurm's programs. tests/system/slurm uses the real ones.

#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// The file "queue" has a line for each job: its number, its task or N/A, and its script.
constexpr std::string_view kMockSbatch = R"sh(#!/bin/bash
echo "$*" >> "$MOCK/calls"
job=$((100 + $(wc -l < "$MOCK/calls")))
cp "${!#}" "$MOCK/job-$job.sh"
tasks=N/A
for word; do
  [[ $word == --array=* ]] &&
    tasks=$(for range in $(tr , ' ' <<< "${word#*=}"); do seq "${range%-*}" "${range#*-}"; done)
done
for task in $tasks; do echo "$job $task" >> "$MOCK/queue"; done
[[ -n $SILENT ]] || echo "$job"
echo 'sbatch: your account has 5 hours left' >&2
)sh";

// Its jobs are completing, in a hidden partition, so any filter loses them.
constexpr std::string_view kMockSqueue = R"sh(#!/bin/bash
[[ " $* " == *' --all '* && $* != *--states* ]] && ! env | grep -q ^SQUEUE_ && cat "$MOCK/queue"
exit 0
)sh";

constexpr std::string_view kMockDrain = R"sh(#!/bin/bash
cd "${1:-out}" || exit
while read -r job task; do
  SLURM_ARRAY_TASK_ID=$task sh "$MOCK/job-$job.sh" >> "$MOCK/log" 2>&1 < /dev/null
done < "$MOCK/queue"
: > "$MOCK/queue"
)sh";

struct MockCluster : Scratch {
  MockCluster() {
    write("bin/sbatch", kMockSbatch);
    write("bin/squeue", kMockSqueue);
    write("bin/scontrol", "#!/bin/sh\ncat \"$MOCK/config\"\n");
    write("bin/drain", kMockDrain);
    write("config", "MaxArraySize            = 1001\n");
    write("s.toml",
          "replicates = 6\n[data]\nn = 20\np = 3\n[[method]]\nname = 'classical'\n"
          "[[method]]\nname = 'sis'\n");
    REQUIRE(shell("chmod +x bin/*; touch calls queue").status == 0);
  }

  /// `submit` stands for the command with its study and folder, and `drain` runs the queue.
  [[nodiscard]] Run on_cluster(const std::string& script) const {
    return shell(
        "set -e; export MOCK=$PWD PATH=$PWD/bin:$PATH\n"
        "submit() { hdsim submit s.toml --out out \"$@\"; }\n" +
        script);
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): it checks the status itself.
  std::string output_of(const std::string& script) const {
    const Run run = on_cluster(script);
    CAPTURE(script, run.err);
    REQUIRE(run.status == 0);
    return run.out + run.err;
  }

  void check_against_one_machine(const std::string& flags = "") const {
    output_of("hdsim run s.toml --out single " + flags +
              "; cmp out/summary.csv single/summary.csv");
  }
};

}  // namespace

TEST_CASE("While tasks are queued, none is submitted again and the study cannot change",
          "[submit][hard]") {
  const MockCluster cluster;
  CHECK_THAT(cluster.output_of("submit --tasks 3"), says("job 101:") && says("afterany:101 "));
  CHECK_THAT(cluster.output_of("SQUEUE_PARTITION=other submit --tasks 5"),
             says("3 tasks are still in the queue") && says("3 tasks, not 5"));
  const std::string state = "cat calls out/results.sqlite out/slurm/*.* | cksum";
  const std::string before = cluster.output_of(state);
  for (const std::string change :
       {"--replicates 9", "--refit sis", "--retry-failed", "--method sis"}) {
    const Scratch::Run run = cluster.on_cluster("submit " + change);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, says("scancel 101"));
  }
  CHECK(cluster.output_of(state) == before);
  cluster.output_of("drain");
  cluster.check_against_one_machine();
  CHECK_THAT(cluster.output_of("submit"), says("reused 12 of 12") && says("nothing to submit"));
}

TEST_CASE("A pilot grows into as many tasks as are asked for, and is not redone",
          "[submit][hard]") {
  const std::string pilot =
      GENERATE("submit --replicates 2; drain", "hdsim run s.toml --out out --replicates 2");
  const MockCluster cluster;
  cluster.output_of(pilot + "; : > log");
  CHECK_THAT(cluster.output_of("submit --tasks 5; drain"),
             says("reused 4 of 12") && says("--array=1,3-5 "));
  CHECK_THAT(cluster.read("log"), says("merged 8 results"));
  cluster.check_against_one_machine();
}

TEST_CASE("submit redoes a damaged shard, and a refitted method", "[submit][hard]") {
  const MockCluster cluster;
  cluster.output_of(
      "submit --tasks 3; sed -i '$d' queue; drain; truncate -s 9000 out/shards/2/results.sqlite");
  CHECK_THAT(cluster.output_of("submit; drain"),
             says("shards/2/results.sqlite is damaged") && says("--array=2 "));
  cluster.check_against_one_machine();
  CHECK_THAT(cluster.output_of(": > log; submit --refit sis --set sis.keep=2; drain"),
             says("reused 6 of 12") && says("--array=1-3 "));
  CHECK_THAT(cluster.read("log"), says("merged 6 results"));
  cluster.check_against_one_machine("--refit sis --set sis.keep=2");
}

TEST_CASE("Options that would lose track of jobs are refused", "[submit][hard]") {
  const MockCluster cluster;
  for (const std::string option :
       {"--clusters=b", "--cluster b", "-M b", "-Q", "-vW", "--wait", "--test-only", "--test",
        "--wrap=true", "--arr=1-2", "--shard 1/2", "other.toml"}) {
    CAPTURE(option);
    CHECK(cluster.on_cluster("submit " + option).status == 2);
  }
  CHECK(cluster.on_cluster("SBATCH_CLUSTERS=b submit").status == 2);
  CHECK(cluster.read("calls").empty());
  CHECK_FALSE(std::filesystem::exists(cluster / "out"));

  CHECK(cluster.output_of("submit --quiet --threads 2 --wait-all-nodes=1 -J Wide").empty());
  CHECK_THAT(cluster.read("calls"), says("--parsable --wait-all-nodes=1 -J Wide --array=1-6 "));
  CHECK_THAT(cluster.read("job-101.sh"), says("--cpus-per-task=2") && says("--threads 2"));
  CHECK_THAT(cluster.on_cluster(": > queue; SILENT=1 submit").err, says("no job number"));
}

TEST_CASE("An array stays within the site's limits, and says so", "[submit][hard]") {
  const MockCluster cluster;
  cluster.write("config",
                "MaxArraySize = 1001\nSchedulerParameters = bf_window=9,max_array_tasks=4,defer\n");
  CHECK_THAT(cluster.output_of("submit --tasks 5"),
             says("--array=1-4 ") && says("4 tasks, not 5: this Slurm allows no more"));
  cluster.write("config", "MaxArraySize = 0\n");
  CHECK_THAT(cluster.on_cluster(": > queue; submit").err, says("no job arrays"));
}

TEST_CASE("Queued jobs outlive their program, and log under any folder's name", "[submit][hard]") {
  const MockCluster cluster;
  cluster.output_of(
      "cp \"$(command -v hdsim)\" built; ./built submit s.toml --out '5%j x' --tasks 2; rm built; "
      "drain '5%j x'; mv '5%j x' out");
  cluster.check_against_one_machine();
  CHECK_THAT(cluster.read("out/slurm/task-2.log"), says("3/3 data sets"));
}

}  // namespace hdsim
