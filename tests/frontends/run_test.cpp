#include <sstream>

// Whole runs of the program, and what can happen to them.

#include <fmt/format.h>

#include "engine/plan/plan.h"
#include "engine/store/store.h"
#include "support/system/dot_lock.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr std::string_view kRunStudy = R"(
replicates = 12
[data]
n = 40
p = 30
coefficients = { x1 = 1 }
[sweep]
"data.n" = [30, 40]
[[method]]
name = "spares"
resamples = 50
[[method]]
name = "lasso"
)";

/// A folder with the study, and its plain run in "whole".
struct StudyFolder : Scratch {
  StudyFolder() {
    write("s.toml", kRunStudy);
    REQUIRE(shell("hdsim run s.toml --out whole --threads 1").status == 0);
  }

  [[nodiscard]] bool equals_whole(const std::string& folder) const {
    return read(folder + "/summary.csv") == read("whole/summary.csv");
  }
};

// A method that answers twelve data sets at once, and the rest only once the file "go" exists.
constexpr std::string_view kGatedMethod = R"sh(
while read -r line; do
  for line in $(seq 42); do read -r line; done
  echo >> served
  while [ "$(wc -l < served)" -gt 12 ] && [ ! -e go ]; do [ -e gated.sh ] || exit; sleep 0.05; done
  printf 'term,estimate\nx1,%s\nend\n' "${line%%,*}"
done)sh";

}  // namespace

TEST_CASE("The summary is byte-identical for any threads, shards, order and locale",
          "[run][hard]") {
  const StudyFolder folder;
  REQUIRE(folder
              .shell(R"(set -e
      LC_ALL=de_DE.UTF-8 hdsim run s.toml --out threads --threads 3
      for shard in 3 1 2; do hdsim run s.toml --shard $shard/3 --out part$shard; done
      hdsim merge part2 part3 part1 part2 --out merged
      hdsim run s.toml --out pieces --method lasso --replicates 5
      hdsim run s.toml --out pieces)")
              .status == 0);
  for (const char* name : {"threads", "merged", "pieces"}) CHECK(folder.equals_whole(name));
  CHECK(folder.read("whole/summary.csv")
            .starts_with("setting,data.n,method,term,measure,value,mcse,replicates,failed,"));

  const Scratch::Run partial =
      folder.shell("hdsim merge part1 part3 part3 --out gaps --require-complete");
  CHECK(partial.status == 1);
  CHECK_THAT(partial.err,
             says("shard 2 of 3") && says("4 of 12 replicates are missing (2,5,8,11)"));
  CHECK_THAT(partial.out, says("Partial run: 32 of 48 fits"));
  CHECK_THAT(
      folder
          .shell("hdsim run s.toml --seed 2 --out other >&2 && hdsim merge part1 other --out mixed")
          .err,
      says("seed was"));
}

TEST_CASE("Adding a method or a sweep value keeps what is there", "[run][hard]") {
  const StudyFolder folder;
  folder.write("more.toml", "name = 's'\n" + std::string(kRunStudy) + "[[method]]\nname = 'sis'");
  REQUIRE(folder
              .shell("cp -r whole grown; for out in grown fresh; do hdsim run more.toml --set "
                     "'data.n=[20, 30, 40]' --out $out || exit; done")
              .status == 0);
  CHECK(folder.read("grown/summary.csv") == folder.read("fresh/summary.csv"));
  CHECK(folder.shell("grep -vxFf fresh/summary.csv whole/summary.csv").out.empty());
}

TEST_CASE("A changed study or a second process is refused, and nothing is overwritten",
          "[run][hard]") {
  const StudyFolder folder;
  const std::string before = folder.read("whole/results.sqlite");
  const auto refused = [&](const std::string& options, const std::string& message) {
    const Scratch::Run run = folder.shell("hdsim run s.toml --out whole " + options);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, says(message));
  };
  refused("--set spares.resamples=60", "method.resamples was 50 and is now 60");
  refused("--set data.p=31", "data.p was 30 and is now 31");
  refused("--seed 2", "seed was 1 and is now 2");
  refused("--set data.p=0", "data.p = 0");
  const Store held = Store::open_to_write(folder / "whole");
  refused("", "another hdsim process");
  CHECK((folder.read("whole/results.sqlite") == before));
  CHECK(
      folder
          .shell(
              "mkdir bad; head -c 9000 whole/results.sqlite > bad/results.sqlite; hdsim report bad")
          .status == 2);
}

TEST_CASE("After a signal, finished replicates survive and the run resumes to the same summary",
          "[run][hard]") {
  const std::string signal = GENERATE("INT", "TERM", "KILL");
  const Scratch folder;
  folder.write("gated.sh", kGatedMethod);
  folder.write("s.toml",
               std::string(kRunStudy) + "[[method]]\nname = 'external'\ncommand = 'sh gated.sh'");
  const std::string run =
      "hdsim run s.toml --set data.n=40 --replicates 20 --allow-external --threads 2";
  const Scratch::Run stopped = folder.shell(fmt::format(R"sh({} --out stopped & job=$!
      for try in $(seq 600); do [ "$(hdsim export stopped 2>/dev/null | grep -c ,external,)" -ge 10 ] && break; sleep 0.1; done
      kill -{} $job; wait $job)sh",
                                                        run, signal));
  CHECK(stopped.status == (signal == "KILL" ? 137 : 130));
  CHECK_THAT(folder.shell("hdsim report stopped").out, says("Partial run") && says("; 0 failed"));
  const Scratch::Run resumed =
      folder.shell(fmt::format("touch go; {0} --out stopped && {0} --out whole --quiet", run));
  REQUIRE(resumed.status == 0);
  CHECK_THAT(resumed.err, !says("20/20"));
  CHECK(folder.read("stopped/summary.csv") == folder.read("whole/summary.csv"));
}

TEST_CASE("When the disk fills, the run stops with a message and later resumes", "[run][hard]") {
  const StudyFolder folder;
  const Scratch::Run full = folder.shell(
      "hdsim run s.toml --out full --replicates 2 && ulimit -f 64 && hdsim run s.toml --out full");
  CHECK(full.status == 1);
  CHECK_THAT(full.err, says("Results that were saved are safe"));
  CHECK_THAT(folder.shell("hdsim run s.toml --out full").err, says("20/20 data sets"));
  CHECK(folder.equals_whole("full"));
  CHECK(folder.shell("hdsim export whole > /dev/full").status == 1);
}

TEST_CASE("A method that always fails is counted, and its replay command shows the failure",
          "[run][hard]") {
  const Scratch folder;
  folder.write("s.toml",
               "replicates = 3\n[data]\nn = 20\np = 3\nnoise_sd = 0\n[[method]]\nname = 'lasso'");
  const Scratch::Run run = folder.shell("hdsim run s.toml --out out");
  CHECK(run.status == 1);
  CHECK_THAT(run.err, says("every fit of 'lasso' failed") && says("--retry-failed"));
  CHECK_THAT(run.out, says("failed in 3 of 3 replicates") &&
                          says("hdsim replay out --cell 1 --replicate 1 --method lasso"));
  CHECK_THAT(folder.read("out/summary.csv"), says("lasso,all,failure_rate,1,0,3,3"));
  CHECK_THAT(folder.shell("hdsim replay out --cell 1 --replicate 1 --method lasso").err,
             says("constant"));
}

TEST_CASE("--target-mcse stops each cell at the first precise batch, for any threads", "[run]") {
  const Scratch folder;
  folder.write("s.toml",
               "[data]\nn = 20\np = 2\n[sweep]\n'data.noise_sd' = [0.1, 1, 10]\n[[method]]\nname = "
               "'classical'");
  const std::string run = "hdsim run s.toml --target-mcse bias:x1=0.03 --batch 10 ";
  const Scratch::Run first = folder.shell(run + "--out one --threads 1 --replicates 150");
  CHECK_THAT(first.err, says("data.noise_sd = 10: the target was not met"));
  REQUIRE(folder
              .shell(run + "--out two --threads 3 --replicates 20 && " + run +
                     "--out two --threads 3 --replicates 150")
              .status == 0);
  CHECK(folder.read("one/summary.csv") == folder.read("two/summary.csv"));
  std::vector<CsvRow> rows = csv_rows(folder.read("one/summary.csv"));
  std::erase_if(rows, [](const CsvRow& row) {
    return row.at("term") != "x1" || row.at("measure") != "bias";
  });
  CHECK(rows[0].at("replicates") == "10");
  CHECK((number(rows[1], "mcse") <= 0.03 && number(rows[1], "replicates") > 10 &&
         number(rows[1], "replicates") < 150));
  CHECK(rows[2].at("replicates") == "150");
}

TEST_CASE("A run says so when its folder holds more replicates than were asked for", "[run]") {
  const Scratch folder;
  folder.write("s.toml", "data = { n = 20, p = 2 }\nmethod = [{ name = 'classical' }]\n");
  const std::string run = "hdsim run s.toml --out out --quiet --replicates ";
  CHECK_THAT(folder.shell(run + "8").err, !says("not only"));
  CHECK_THAT(folder.shell(run + "5").err, says("has 8 replicates") && says("not only 5"));
  CHECK_THAT(folder.shell(run + "9").err, !says("not only"));
}

TEST_CASE("A parameter is swept by its bare name, unless the method has such an option", "[run]") {
  const Value study = parse_toml(R"(
      data = { n = 20, p = 2, command = 'g', parameters.effect = 1 }
      method = [{ name = 'external', label = 'm', parameters = { kappa = 1, timeout = 1 } }]
      sweep = { 'm.kappa' = [2], 'm.timeout' = [3], 'data.effect' = [4] })",
                                 "study");
  const Cell cell = expand_cells(study, options_of(registry())).at(0);
  CHECK(cell.methods[0].find("parameters")->find("kappa")->number == 2);
  CHECK(cell.methods[0].find("parameters")->find("timeout")->number == 1);
  CHECK(cell.methods[0].find("timeout")->number == 3);
  CHECK(cell.data.find("parameters")->find("effect")->number == 4);
}

TEST_CASE("Locks that bind only this machine are known by the mount's options", "[run]") {
  const auto is_local = [](unsigned minor_number) {
    std::istringstream mounts(
        "40 1 0:51 / /home rw shared:2 - nfs a:/home rw,vers=3,nolock,local_lock=all\n"
        "41 1 0:52 / /nolock rw - nfs4 a:/data rw,vers=4.2,local_lock=none\n"
        "42 1 0:53 / /my\\040work rw - lustre b@tcp:/work rw,localflock\n");
    return mount_keeps_locks_local(mounts, 0, minor_number);
  };
  CHECK((is_local(51) && is_local(53)));
  CHECK_FALSE((is_local(52) || is_local(5)));
}

TEST_CASE("Threads follow what is granted, and a dry run writes nothing", "[run][hard]") {
  const Scratch folder;
  folder.write("s.toml",
               "\xEF\xBB\xBF[data]\r\nn = 20.0\r\np = 2\r\n[[method]]\r\nname = 'classical'\r\n");
  for (const std::string limit :
       {"SLURM_CPUS_PER_TASK=1", "SLURM_CPUS_ON_NODE=1", "OMP_NUM_THREADS=1,1",
        "OMP_NUM_THREADS=' 1 , 4'", "OMP_THREAD_LIMIT=1",
        "taskset -c $(taskset -cp $$ | grep -o '[0-9]*$')"}) {
    CHECK_THAT(folder.shell(limit + " hdsim run s.toml --dry-run").out, says("on 1 threads"));
  }
  CHECK_THAT(folder.shell("OMP_THREAD_LIMIT=1 hdsim run s.toml --dry-run --threads 3").out,
             says("on 1 threads"));
  CHECK_FALSE(std::filesystem::exists(folder / "results"));
}

}  // namespace hdsim
