// Survival times, clusters and weights through the program and the API.

#include <cmath>
#include <map>
#include <set>
#include <string>

#include "frontends/api/audit.h"
#include "reports/study/csv_files.h"
#include "tests/methods/every_method.h"

namespace hdsim {
namespace {

constexpr const char* kClusteredTimes = R"(replicates = 3
skip_other_families = true
method = [{ name = "lasso" }, { name = "knockoff" }, { name = "classical" },
          { name = "classical", label = "clustered", cluster = "cluster" }]
[data]
family = "cox"
n = 120
p = 5
test_n = 300
censoring = 0.3
coefficients = [1, -0.7]
clusters = { count = 30 }
)";

// The clusters get labels of text.
void write_clustered_times(const Scratch& scratch) {
  scratch.write("s.toml", kClusteredTimes);
  REQUIRE(
      scratch.shell("hdsim generate s.toml | sed -E 's/,([0-9]+)$/,ward \\1/' > mine.csv").status ==
      0);
}

}  // namespace

TEST_CASE("A fit to survival times tells its events, and shows hazard ratios", "[survival][cli]") {
  const Scratch scratch;
  write_clustered_times(scratch);
  CHECK(scratch.read("mine.csv").starts_with("y,status,x1,x2,x3,x4,x5,cluster\n"));
  const Scratch::Run run = scratch.shell(
      "hdsim fit mine.csv --event status --method classical --set cluster=cluster --set "
      "ties=breslow --format csv");
  CHECK_THAT(run.err, says("p = 5,") && says("events (ties by Breslow's rule) and 30 clusters"));
  const std::vector<CsvRow> rows = csv_rows(run.out);
  REQUIRE(rows.size() == 5);
  CHECK(number(rows[0], "hazard_ratio") == near(std::exp(number(rows[0], "estimate")), 1e-12));
  CHECK(number(rows[1], "hr_upper") == near(std::exp(number(rows[1], "upper")), 1e-12));
  CHECK_THAT(scratch.shell("hdsim fit mine.csv --event status --entry x1 --method lasso").err,
             says("Late entry"));
}

TEST_CASE("A caution advises only a method that takes the data", "[survival]") {
  const auto caution = [](const std::string& family) {
    return fit_as_user(simulated("n = 60\np = 25\nfamily = '" + family + "'"), "ssglm",
                       "resamples = 20")
        .notes.back();
  };
  CHECK_THAT(caution("gaussian"), says("spike-slab"));
  CHECK_THAT(caution("cox"), says("An audit shows") && !says("spike-slab"));
}

TEST_CASE("One study compares using the clusters with ignoring them", "[survival][clusters]") {
  const Scratch scratch;
  std::map<std::string, double> concordances;
  std::set<std::string> labels;
  for (const CsvRow& row : csv_rows(summary_csv(run_toml(kClusteredTimes, scratch / "out")))) {
    REQUIRE(row.at("term") != "cluster");
    REQUIRE(row.at("measure") != "prediction_error");
    labels.insert(row.at("method"));
    if (row.at("measure") == "concordance") concordances[row.at("method")] = number(row, "value");
  }
  CHECK(labels == std::set<std::string>{"classical", "clustered", "lasso"});
  CHECK(concordances["lasso"] == near(0.76, 0.06));
  CHECK(concordances["clustered"] == near(concordances["classical"], 1e-9));
}

TEST_CASE("A command gets the status after y, and no clusters unless it asks",
          "[survival][external]") {
  const Scratch scratch;
  scratch.write(
      "m.sh",
      "read keys; read values; read header; echo \"error $keys $header\"; cat > /dev/null\n");
  scratch.write("s.toml",
                "replicates = 1\n[data]\nfamily = 'cox'\nn = 10\np = 2\nclusters = { count = 5 }\n"
                "[[method]]\nname = 'external'\ncommand = 'sh m.sh'\nfamilies = 'cox'\n");
  const std::string run = "hdsim run s.toml --allow-external --out ";
  const std::string hidden = scratch.shell(run + "a; hdsim export a").out;
  CHECK_THAT(hidden, says("seed y,status,x1,x2") && !says("x2,cluster"));
  CHECK_THAT(scratch.shell(run + "b --set cluster=cluster; hdsim export b").out,
             says("seed,cluster y,status,x1,x2,cluster"));
}

TEST_CASE("An audit keeps a file's censoring and its clusters", "[survival][audit]") {
  const Scratch scratch;
  write_clustered_times(scratch);
  const std::string audit =
      "hdsim audit mine.csv --event status --set cluster=cluster --replicates 2 ";
  const Scratch::Run run = scratch.shell(audit + "--set resamples=20 --out a");
  CAPTURE(run.err);
  REQUIRE(run.status == 0);
  const Value study = parse_toml(scratch.read("a/audit.toml"), "audit.toml");
  const Value& data = *study.find("data");
  CHECK(data.find("censoring")->number == near(0.3, 0.15));
  CHECK(data.find("clusters")->find("noise_share")->number > 0.1);
  for (const Value& method : study.find("method")->items)
    CHECK(registry().method(method.find("name")->text).takes.clusters);
  CHECK(scratch.shell("hdsim run a/audit.toml --out b").status == 0);
  CHECK_THAT(scratch.shell(audit + "--method spike-slab --out c").err,
             says("does not fit the family cox"));
}

TEST_CASE("An audit takes the parts of a data set, and refuses precision weights",
          "[weights][audit]") {
  const Scratch scratch;
  Dataset data = simulated("family = 'cox'\nn = 80\np = 6\ncensoring = 0.2");
  for (Index i = 0; i < 80; ++i) data.strata.push_back(i % 2);
  data.weights = Vector::LinSpaced(80, 1, 2);
  AuditRequest request;
  request.run.methods = {"classical"};
  request.run.study.replicates = 2;
  request.run.out = scratch / "a";
  audit(Session(), request, data);
  CHECK_THAT(scratch.read("a/audit.toml"), says("(stratum)") && says("(weight)"));
  Dataset precise = simulated(Family::gaussian, 80, 6);
  precise.weights = data.weights;
  precise.weight_kind = WeightKind::precision;
  CHECK_THROWS_WITH(audit(Session(), request, precise), says("cannot imitate precision weights"));
}

}  // namespace hdsim
