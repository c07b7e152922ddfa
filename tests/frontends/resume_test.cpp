// What a run, a merge or a replay may build on.

#include "engine/plan/resume.h"

#include <fmt/format.h>

#include "engine/registry/registry.h"
#include "engine/run/runner.h"
#include "engine/store/old_formats.h"
#include "frontends/api/describe.h"
#include "methods/core/errors.h"
#include "scenarios/study/extends.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr std::string_view kResumedStudy = R"(
name = "s"
replicates = 6
[data]
n = 20
p = 3
coefficients = { x1 = 1 }
[sweep]
"data.n" = [20]
[[method]]
name = "classical"
[[method]]
name = "sis"
)";

// It fails for as long as the file "broken" exists.
constexpr std::string_view kSwitchedMethod = R"sh(
while read -r line; do
  for line in $(seq 22); do read -r line; done
  if [ -e broken ]; then echo 'error out of order'; else printf 'term,estimate\nx1,0.25\nend\n'; fi
done)sh";

struct ResumedFolder : Scratch {
  ResumedFolder() { write("s.toml", kResumedStudy); }

  void add_external() const {
    write("m.sh", kSwitchedMethod);
    write("s.toml", std::string(kResumedStudy) +
                        "[[method]]\nname = 'external'\nlabel = 'mine'\ncommand = 'sh m.sh'");
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): it checks the status itself.
  std::string succeeds(const std::string& script) const {
    const Run run = shell("set -e\n" + script);
    CAPTURE(script, run.err);
    REQUIRE(run.status == 0);
    return run.err;
  }

  /// Returns the message, and checks that the store in `folder` is untouched.
  [[nodiscard]] std::string refusal(const std::string& script, const std::string& folder) const {
    const std::string before = read(folder + "/results.sqlite");
    const Run run = shell(script);
    CAPTURE(script, run.err);
    CHECK(run.status == 2);
    CHECK((read(folder + "/results.sqlite") == before));
    return run.err;
  }

  /// Makes the results of `classical` those of some other build.
  void revise(const std::string& folder) const {
    Database(*this / folder / "results.sqlite", false)
        .run("UPDATE series SET revision = 99 WHERE method = 'classical'");
  }
};

// Format 1 differs only in these columns.
void rewrite_as_format_1(const std::filesystem::path& folder) {
  const Database database(folder / "results.sqlite", false);
  for (const char* column : {"revision", "column_names", "files", "traits"})
    database.run(fmt::format("ALTER TABLE series DROP COLUMN {}", column).c_str());
  database.run("ALTER TABLE cells DROP COLUMN facts");
  database.run("PRAGMA user_version = 1");
}

constexpr std::string_view kNoLocks = R"(
#include <dlfcn.h>
#include <fcntl.h>
#include <cerrno>
#include <cstdarg>
extern "C" int flock(int, int) { errno = CAUSE; return -1; }
#define WITHOUT_LOCKS(name) \
  extern "C" int name##_stub(int file, int command, ...) __asm__(#name); \
  extern "C" int name##_stub(int file, int command, ...) { \
    if (command == F_SETLK || command == F_SETLKW || command == F_GETLK) return errno = CAUSE, -1; \
    va_list rest; \
    va_start(rest, command); \
    void* argument = va_arg(rest, void*); \
    va_end(rest); \
    return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, #name))(file, command, argument); \
  }
WITHOUT_LOCKS(fcntl)
WITHOUT_LOCKS(fcntl64)
)";

}  // namespace

TEST_CASE("Results of another revision are reported, never extended, and can be refitted",
          "[store][hard]") {
  const ResumedFolder folder;
  CHECK_THAT(folder.succeeds("hdsim run s.toml --out old"), says("reused 0 of 12 fits"));
  folder.revise("old");
  CHECK_THAT(folder.succeeds("hdsim report old; hdsim export old"), says("revision 99"));
  for (const std::string command :
       {"run s.toml --out old --replicates 7", "run s.toml --out old --set 'data.n=[20, 30]'",
        "run s.toml --out old --target-mcse bias=1e-6", "submit s.toml --out old --replicates 7",
        "replay old --method classical"})
    CHECK_THAT(folder.refusal("hdsim " + command, "old"), says("--refit classical"));

  folder.write("s.toml", std::string(kResumedStudy) + "[[method]]\nname = 'oracle'");
  CHECK_THAT(folder.succeeds("hdsim run s.toml --out old --quiet"),
             says("reused 12 of 18 fits") && says("revision 99"));
  CHECK_THAT(folder.refusal("hdsim run s.toml --out old --refit clasical", "old"),
             says("the methods of s are"));
  CHECK_THAT(folder.succeeds("hdsim run s.toml --out old --replicates 7 --refit classical"),
             says("reused 12 of 21 fits") && says("discards 6") && !says("revision"));
  folder.succeeds("hdsim run s.toml --out new --replicates 7; cmp old/summary.csv new/summary.csv");
}

TEST_CASE("A merge keeps each method's revision, and refuses to mix two", "[store][hard]") {
  const ResumedFolder folder;
  folder.succeeds("for i in 1 2; do hdsim run s.toml --shard $i/2 --out part$i; done");
  folder.revise("part1");
  CHECK_THAT(folder.refusal("hdsim merge part1 part2 --out mixed", "part1"),
             says("--refit classical"));
  CHECK_FALSE(std::filesystem::exists(folder / "mixed"));
  CHECK_THAT(folder.refusal("hdsim merge part1 --out part2", "part2"), says("--refit classical"));
  folder.revise("part2");
  CHECK_THAT(folder.succeeds("hdsim merge part1 part2 --out whole --require-complete"),
             says("revision 99"));
}

TEST_CASE("A change to a watched file is refused until the method is refitted", "[store][hard]") {
  const ResumedFolder folder;
  folder.add_external();
  const std::string run = "hdsim run s.toml --allow-external --out ";
  folder.succeeds(run + "out; " + run + "part1 --shard 1/2; touch m.sh; " + run + "out");
  folder.succeeds("sed -i s/0.25/0.75/ m.sh; " + run + "part2 --shard 2/2");
  for (const std::string& command :
       {run + "out", std::string("hdsim merge part2 --out out"),
        std::string("hdsim merge part1 part2 --out both"),
        std::string("hdsim replay out --method mine --allow-external")})
    CHECK_THAT(folder.refusal(command, "out"), says("m.sh was changed") && says("--refit mine"));
  CHECK_THAT(folder.succeeds(run + "out --method sis"), says("m.sh was changed"));

  folder.succeeds("sed 's/sh m.sh/no-such-interpreter m.sh/' s.toml > typo.toml");
  CHECK_THAT(folder.refusal("hdsim run typo.toml --allow-external --out out --refit mine", "out"),
             says("no-such-interpreter"));
  CHECK_THAT(folder.succeeds(run + "out --refit mine"), says("reused 12 of 18 fits"));
  folder.succeeds(run + "new; cmp out/summary.csv new/summary.csv");
}

TEST_CASE("Failures stay until they are retried, and a result replaces one in a merge",
          "[store][hard]") {
  const ResumedFolder folder;
  folder.add_external();
  const std::string run = "hdsim run s.toml --allow-external --out ";
  CHECK(folder.shell("touch broken; " + run + "out").status == 1);
  CHECK(folder.shell("rm broken; " + run + "out").status == 1);
  CHECK(folder.shell("hdsim merge out --out copy").status == 1);
  CHECK_THAT(folder.succeeds(run + "out --retry-failed"),
             says("reused 12 of 18 fits; retrying 6 that failed"));
  folder.succeeds("hdsim merge out --out copy; " + run +
                  "new; cmp out/summary.csv new/summary.csv; cmp copy/summary.csv new/summary.csv");
}

TEST_CASE("An error that stops a run keeps what was finished, and stores no failure",
          "[store][hard]") {
  const ResumedFolder folder;
  folder.add_external();
  folder.succeeds("sed 's/sh m.sh/no-such-interpreter m.sh/' s.toml > typo.toml");
  folder.succeeds("hdsim run typo.toml --allow-external --out out --method sis");
  CHECK(folder.shell("hdsim run typo.toml --allow-external --out out").status == 2);
  CHECK_THAT(folder.shell("hdsim report out").out, says("6 of 18 fits") && says("; 0 failed"));
  // The mistyped command left no results, so its correction is no other study.
  CHECK_THAT(folder.succeeds("hdsim run s.toml --allow-external --out out"), says("reused 6 of"));
}

TEST_CASE("A data file that was edited or renamed is refused everywhere", "[store][hard]") {
  const bool format_1 = GENERATE(false, true);
  const ResumedFolder folder;
  folder.write("s.toml", "replicates = 4\ndata.design = 'design.csv'\n[[method]]\nname = 'sis'");
  folder.succeeds(
      "cp $SOURCE/tests/fixtures/format-2/design.csv .; hdsim run s.toml --out out; "
      "hdsim replay out --method sis; sed -i s/age/years/ design.csv");
  if (format_1) rewrite_as_format_1(folder / "out");
  for (const std::string command : {"run s.toml --out out --replicates 8",
                                    "replay out --method sis", "submit s.toml --out out"})
    CHECK_THAT(folder.refusal("hdsim " + command, "out"), says("'age' is now 'years'"));
  if (!format_1) {
    folder.succeeds("hdsim run s.toml --out renamed");
    CHECK_THAT(folder.refusal("hdsim merge renamed --out out", "out"), says("renamed"));
  }
  folder.succeeds("sed -i 's/years/age/; s/31/32/' design.csv");
  for (const std::string command : {"run s.toml --out out", "replay out --method sis"})
    CHECK_THAT(folder.refusal("hdsim " + command, "out"), says("a file that it reads has changed"));
}

TEST_CASE("A store of any format opens whole, and reading leaves it alone", "[store]") {
  const std::string format = GENERATE("format-1", "format-2", "format-3");
  const ResumedFolder folder;
  folder.succeeds(fmt::format(
      "cp -r $SOURCE/tests/fixtures/{0} old; hdsim export old > export.csv; hdsim report old; "
      "hdsim merge old --out copy; hdsim export copy | cmp - export.csv; "
      "cmp old/results.sqlite $SOURCE/tests/fixtures/{0}/results.sqlite",
      format));
  const std::vector<CsvRow> now = csv_rows(folder.read("export.csv"));
  const std::vector<CsvRow> then = csv_rows(folder.read("old/export.csv"));
  REQUIRE(now.size() == then.size());
  for (std::size_t r = 0; r < then.size(); ++r) {
    for (const auto& [column, value] : then[r]) REQUIRE(now[r].at(column) == value);
  }

  const Outline before = Store::open_to_read(folder / "old").outline();
  const std::string run = "hdsim run old/study.toml --out old --allow-external ";
  folder.succeeds("printf '\\n[[method]]\\nname = \"sis\"\\n' >> old/study.toml; " + run +
                  "; hdsim export old > more.csv");
  CHECK(csv_rows(folder.read("more.csv")).size() > now.size());
  for (const Series& series : before.cells[0].series) {
    const std::string extend = run + "--replicates 3 --method " + series.label;
    if (series.provenance.revision == registry().method(series.method).revision) {
      CHECK_THAT(folder.succeeds(extend), !says("reused 0"));
    } else {
      CHECK_THAT(folder.refusal(extend, "old"), says("--refit " + series.label));
    }
  }
}

TEST_CASE("A method whose numbers have not moved extends a store of format 1", "[store]") {
  const ResumedFolder folder;
  folder.succeeds("hdsim run s.toml --out old --replicates 3; hdsim run s.toml --out new");
  rewrite_as_format_1(folder / "old");
  std::string refit;
  for (const std::string method : {"classical", "sis"})
    refit += registry().method(method).revision == 1 ? "" : " --refit " + method;
  folder.succeeds("hdsim run s.toml --out old" + refit + "; cmp old/summary.csv new/summary.csv");
}

TEST_CASE("The facts recovered from an old store's keys are those that generators state",
          "[store]") {
  for (const StudyDescription& study : describe_studies()) {
    if (study.needs_data) continue;
    CAPTURE(study.name);
    const Outline stated = make_plan({bundled_document(study.name)}, {}, registry()).outline;
    Outline recovered = stated;
    infer_facts_from_keys(recovered);
    for (std::size_t c = 0; c < stated.cells.size(); ++c) {
      const DataFacts& facts = stated.cells[c].facts;
      CHECK(recovered.cells[c].facts.signals_named == facts.signals_named);
      CHECK(recovered.cells[c].facts.truth_seed == facts.truth_seed);
      CHECK(recovered.cells[c].facts.description == facts.description);
      CHECK(recovered.cells[c].series[0].traits.description ==
            stated.cells[c].series[0].traits.description);
    }
  }
}

TEST_CASE("A series keeps its provenance and traits", "[store]") {
  const Scratch scratch;
  Outline outline = make_plan({.document = parse_toml(kResumedStudy, "s")}, {}, registry()).outline;
  Series& series = outline.cells[0].series[0];
  series.provenance = {.revision = 7, .column_names = "ab"};
  series.provenance.files.emplace()["my \"method\".R"] = "cd";
  series.traits.ranks_by = {Field::statistic};
  Store::open_to_write(scratch / "out").adopt(outline);
  const Series read = Store::open_to_read(scratch / "out").outline().cells[0].series[0];
  CHECK(read.provenance.revision == 7);
  CHECK(read.provenance.column_names == "ab");
  CHECK((read.provenance.files == series.provenance.files));
  CHECK((read.traits.ranks_by == std::vector{Field::statistic}));
}

TEST_CASE("A damaged shard is named, the rest are merged, and it is redone", "[store][hard]") {
  const std::string damage =
      GENERATE("truncate -s 0", "truncate -s 50", "truncate -s 9000", "truncate -s -700",
               "shred -n 0 -z", "sed -i s/replicates/replicat_s/g");
  const ResumedFolder folder;
  const std::string shards = "for i in 1 2 3; do hdsim run s.toml --shard $i/3 --out part$i; done;";
  const std::string merge = "hdsim merge part1 part2 part3 --out all --require-complete";
  folder.succeeds(shards + damage + " part2/results.sqlite");
  const Scratch::Run partial = folder.shell(merge);
  CHECK(partial.status == 1);
  CHECK_THAT(partial.err, says("merged 8 results") && says("warning: part2"));
  folder.succeeds(shards + merge +
                  "; hdsim run s.toml --out whole; cmp all/summary.csv whole/summary.csv");
}

TEST_CASE("Of two merges at once, one waits", "[store][hard]") {
  const ResumedFolder folder;
  folder.succeeds(R"sh(hdsim run s.toml --out part
      mkdir all; exec 9>> all/.lock; flock 9
      hdsim merge part --out all 2> log 9>&- & merge=$!
      for try in $(seq 600); do grep -qs waiting log && break; sleep 0.1; done
      grep waiting log; [ ! -e all/results.sqlite ]
      exec 9>&-; wait $merge; cmp all/summary.csv part/summary.csv)sh");
}

#if !defined(__SANITIZE_ADDRESS__)
TEST_CASE("A disk without locks is used through a lock file", "[store][hard]") {
  const std::string cause = GENERATE("ENOSYS", "ENOLCK");
  const ResumedFolder folder;
  folder.write("no_locks.cpp", kNoLocks);
  folder.succeeds("c++ -w -shared -fPIC -DCAUSE=" + cause + " no_locks.cpp -o no_locks.so -ldl");
  const std::string lockless = "LD_PRELOAD=$PWD/no_locks.so timeout 100 hdsim ";
  folder.succeeds(fmt::format(R"sh(hdsim run s.toml --out whole
      for i in 1 2; do {0} run s.toml --shard $i/2 --out part$i; done
      {0} merge part1 part2 --out all; cmp all/summary.csv whole/summary.csv
      lock=all/results.sqlite.lock
      echo "$(uname -n) $(sh -c 'echo $$')" > $lock; touch -d '1 hour ago' $lock; {0} export all
      echo another-node 1 > $lock; touch -d '1 hour ago' $lock)sh",
                              lockless));
  CHECK_THAT(folder.refusal(lockless + "export all", "all"),
             says("no file locks") && says("results.sqlite.lock"));
}
#endif

}  // namespace hdsim
