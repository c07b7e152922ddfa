#include "engine/measures/check.h"

#include <fmt/format.h>

#include "reports/study/check_report.h"
#include "support/system/machine.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

std::string checked_study(int seed, int replicates, std::string_view data = "") {
  return fmt::format(
      "seed = {}\nreplicates = {}\n[data]\nn = 40\np = 10\ncoefficients = {{ x1 = 1 "
      "}}\n{}\n[[method]]\nname = 'spares'\nresamples = 40\n[[method]]\nname = 'classical'",
      seed, replicates, data);
}

CheckReport check_folders(const Scratch& scratch, const std::string& current) {
  return check_against(Store::open_to_read(scratch / current),
                       Store::open_to_read(scratch / "base"), {});
}

}  // namespace

TEST_CASE("check passes across thread counts, and fails on a 1% change in standard errors",
          "[check]") {
  const Scratch scratch;
  set_threads(1);
  Outline outline = run_toml(checked_study(1, 8), scratch / "base").outline;
  set_threads(3);
  run_toml(checked_study(1, 8), scratch / "threads");
  set_threads(granted_threads());
  CHECK(check_folders(scratch, "threads").passed());

  Store changed = Store::open_to_write(scratch / "changed");
  changed.adopt(outline);
  for (const Series& series : outline.cells[0].series) {
    Store::open_to_read(scratch / "base").each_outcome(series.key, 8, [&](Outcome outcome) {
      for (Index row = 0; row < outcome.result.size() && series.label == "spares"; ++row)
        outcome.result.set(row, Field::se, 1.01 * outcome.result.get(row, Field::se));
      changed.append({StoredOutcome::of(series.key, outcome)});
    });
  }
  const CheckReport report = check_folders(scratch, "changed");
  CHECK(report.series[0].moved == 80);
  CHECK(report.series[1].moved == 0);
  CHECK_THAT(check_text(report), says("spares (default), replicate") && says(" se: "));
  CHECK_THAT(check_junit({report}), says("tests=\"2\" failures=\"1\""));
  CHECK(scratch.shell("hdsim check changed --against base --junit out.xml").status == 1);
  CHECK(scratch.shell("python3 -c 'import xml.dom.minidom as m; m.parse(\"out.xml\")'").status ==
        0);
}

TEST_CASE("With different seeds, check allows Monte Carlo error and no more", "[check]") {
  const Scratch scratch;
  run_toml(checked_study(1, 100), scratch / "base");
  for (const int seed : {2, 3, 4}) {
    run_toml(checked_study(seed, 100), scratch / std::to_string(seed));
    CHECK(check_folders(scratch, std::to_string(seed)).passed());
  }
  run_toml(checked_study(2, 100, "noise_sd = 1.2"), scratch / "noisier");
  CHECK_FALSE(check_folders(scratch, "noisier").passed());
}

TEST_CASE("No method has drifted from the committed baselines", "[baselines]") {
  const std::string study = GENERATE("gaussian", "other-families", "graphs");
  const Scratch scratch;
  const Scratch::Run run =
      scratch.shell(fmt::format("hdsim run $SOURCE/tests/baselines/{0}.toml --out now >&2 && hdsim "
                                "check now --against $SOURCE/tests/baselines/{0}",
                                study));
  CAPTURE(run.out);
  CHECK(run.status == 0);
}

}  // namespace hdsim
