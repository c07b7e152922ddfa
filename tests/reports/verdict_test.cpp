#include <cmath>
#include <random>

#include "reports/study/verdict_counts.h"
#include "scenarios/files/csv.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

Measured rate_of(double value, Index replicates) {
  return {.value = value,
          .mcse = std::sqrt(value * (1 - value) / static_cast<double>(replicates)),
          .replicates = replicates,
          .binomial = true};
}

PublishedValue published_size(double value) {
  return {.measure = "rejection@0.05", .value = value, .replicates = 500, .kind = ValueKind::size};
}

}  // namespace

TEST_CASE("Verdicts follow their rule", "[verdicts]") {
  const PublishedValue spread{
      .measure = "mean_se", .value = 0.1, .rounding = 0.0005, .replicates = 200};
  const double allowed = 3 * std::sqrt(1e-6 * 2 + 0.0005 * 0.0005 / 3);
  const auto verdict = [&](double value) {
    return judge(spread, {.value = value, .mcse = 0.001, .replicates = 200});
  };
  CHECK(verdict(0.1 + 0.99 * allowed) == Verdict::agrees);
  CHECK(verdict(0.1 + 1.01 * allowed) == Verdict::close);
  CHECK(verdict(0.111) == Verdict::differs);
  CHECK(judge(spread, {.failed = 200}) == Verdict::differs);
  // Our rate of 1 has no error of its own, so the two are pooled.
  CHECK(judge({.measure = "coverage", .value = 0.96, .replicates = 200}, rate_of(1, 200)) ==
        Verdict::agrees);
  CHECK(judge({.measure = "coverage", .value = 0.95, .replicates = 200}, rate_of(1, 200)) ==
        Verdict::differs);
  CHECK(judge({.measure = "bias", .value = 0, .replicates = 200},
              {.value = 0.009, .mcse = 1e-4, .replicates = 200}) == Verdict::close);
  CHECK(judge({.measure = "estimate", .value = 0.37}, {.value = 0.37, .replicates = 1}) ==
        Verdict::close);
}

TEST_CASE("A small rate neither agrees with one twice its size nor is close to it", "[verdicts]") {
  const PublishedValue share{.measure = "selection_frequency", .value = 0.012, .replicates = 200};
  CHECK(judge(share, {.value = 0.006, .mcse = 1e-4, .replicates = 200}) == Verdict::differs);
  CHECK(judge(share, {.value = 0.010, .mcse = 1e-4, .replicates = 200}) == Verdict::close);
  CHECK(judge(published_size(0.012), rate_of(0.006, 500)) == Verdict::unclear);
  CHECK(judge(published_size(0.03), rate_of(0.06, 500)) == Verdict::unclear);
  CHECK(judge(published_size(0.05), rate_of(0.06, 500)) == Verdict::agrees);
}

TEST_CASE("Fewer replicates only ever make a verdict unclear", "[verdicts]") {
  for (int percent = 0; percent <= 60; ++percent) {
    const double value = percent / 100.0;
    const PublishedValue published = published_size(0.2);
    Verdict last = judge(published, rate_of(value, 50000));
    for (const Index replicates : {5000, 500, 400, 250, 249, 100, 20, 9, 1}) {
      const Verdict now = judge(published, rate_of(value, replicates));
      CAPTURE(value, replicates);
      CHECK((now == last || now == Verdict::unclear));
      if (replicates < 250) CHECK(now != Verdict::agrees);
      last = now;
    }
  }
  CHECK(judge(published_size(0.2), rate_of(0.9, 20)) == Verdict::differs);
}

TEST_CASE("Pooling recovers the spread between draws, and the verdict allows for it",
          "[verdicts]") {
  const auto draw = [](double value) {
    return Measured{.measure = "bias", .value = value, .mcse = 0.03, .replicates = 50};
  };
  // The three values have a standard deviation of 0.05, and 0.05^2 - 0.03^2 = 0.04^2.
  const auto [mean, spread] = pool_draws({draw(0.05), draw(0.1), draw(0.15)});
  CHECK(std::abs(mean.value - 0.1) < 1e-12);
  CHECK(std::abs(mean.mcse - 0.03 / std::sqrt(3)) < 1e-12);
  CHECK(mean.replicates == 150);
  CHECK(std::abs(spread.sd - 0.04) < 1e-12);
  CHECK(pool_draws({draw(0.1), draw(0.11)}).spread.sd == 0);
  CHECK(pool_draws({Measured{.failed = 50}, draw(0.1)}).mean.value == 0.1);
  // Tables of the constant c4 give 0.9727 for ten values.
  const Measured sd{.measure = "empirical_se", .value = 0.9727, .mcse = 0.2, .replicates = 10};
  CHECK(std::abs(pool_draws({sd, sd}).mean.value - 1) < 2e-4);

  const PublishedValue zero{.measure = "bias", .value = 0, .replicates = 150};
  CHECK(judge(zero, mean) == Verdict::differs);
  CHECK(judge(zero, mean, 0.03, 3) == Verdict::agrees);
  CHECK(judge(zero, mean, 0.1, 3) == Verdict::unclear);
}

TEST_CASE("The score of random p-values is that of simulated ones", "[verdicts]") {
  constexpr int kRuns = 2000;
  const Comparison size{.published = published_size(0.09), .ours = rate_of(0.3, 500)};
  std::mt19937 random(7);
  double agree = 0;
  double differ = 0;
  for (int run = 0; run < kRuns; ++run) {
    double rejected = 0;
    for (int replicate = 0; replicate < 500; ++replicate) rejected += random() % 20 == 0 ? 1 : 0;
    const Verdict verdict = judge(size.published, rate_of(rejected / 500, 500));
    agree += verdict == Verdict::agrees ? 1.0 / kRuns : 0;
    differ += verdict == Verdict::differs ? 1.0 / kRuns : 0;
  }
  const VerdictShares shares = chance_verdicts(size);
  CHECK(std::min(agree, differ) > 0.1);
  CHECK(std::abs(shares.agrees - agree) < 0.04);
  CHECK(std::abs(shares.differs - differ) < 0.04);
}

TEST_CASE("Totals keep sizes apart, and leave out copies and untested notes", "[verdicts]") {
  const PublishedValue copy{.kind = ValueKind::copied};
  const std::vector<Comparison> rows{
      {.verdict = Verdict::agrees},
      {.note = "A guess."},
      {.note = "A cause.", .explained = true},
      {.published = copy, .verdict = Verdict::agrees},
      {.published = published_size(0.5), .ours = rate_of(0.5, 500), .verdict = Verdict::agrees}};
  const std::vector<std::string> sentences = verdict_sentences(rows);
  REQUIRE(sentences.size() == 4);
  CHECK_THAT(sentences[0], says("3 estimates, 1 agrees") && says("2 differ (1 unexplained)"));
  CHECK_THAT(sentences[1], says("1 sizes") && says("1 agrees"));
  CHECK_THAT(sentences[2], says("agree with 0 of those sizes and differ from 1"));
  CHECK(rows[1].cause() == "unexplained");
  CHECK(rows[2].cause() == "A cause.");
  CHECK(verdict_table({{"a", rows}, {"b", rows}}, ValueKind::estimate).rows[2][1].text == "6");
}

TEST_CASE("The copied table repeats the one it is said to", "[verdicts]") {
  const std::vector<PublishedValue> original = published_values("loco-table2.3");
  const std::vector<PublishedValue> copy = published_values("loco-table2.7");
  REQUIRE(copy.size() == original.size());
  for (std::size_t k = 0; k < copy.size(); ++k) {
    CHECK(copy[k].value == original[k].value);
    CHECK(copy[k].kind == ValueKind::copied);
    CHECK(original[k].kind == ValueKind::size);
  }
}

TEST_CASE("A study's draws are pooled, and only its tested notes explain", "[verdicts]") {
  const Scratch scratch;
  scratch.write("mine.toml", R"(
extends = "ssglm-table9"
without = ["method.ssglm"]
replicates = 6
sweep."data.truth_seed" = [1, 2]
data.intercept = 6.0
source.calibrated = "My own choice."
method = [{ name = "oracle", label = "ssglm" }]
note = [{ text = "A guess." }, { term = "x128", text = "A cause.", tested = true }]
)");
  const Scratch::Run run =
      scratch.shell("program=$(command -v hdsim); PATH=/none $program run mine.toml --out out");
  REQUIRE(run.status == 0);
  CHECK_THAT(run.out, says("Calibrated on the published values: My own choice."));
  const std::string rows = scratch.read("out/comparison.csv");
  CHECK(csv_rows(rows).size() == 30);
  CHECK_THAT(rows, says("note,failed,kind\n") && says(",12,differs,A cause.,0,estimate\n") &&
                       says(",12,differs,unexplained,0,estimate\n") && !says("A guess"));
  CHECK_THAT(scratch.read("out/report.md"), says("though with a note. A guess.") &&
                                                says("From the authors") &&
                                                says("between draws of the coefficients"));
}

}  // namespace hdsim
