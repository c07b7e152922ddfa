// What must not change in a report when something beside the point changes in its study.

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/leaderboard/leaderboard_report.h"
#include "reports/study/audit_findings.h"
#include "reports/study/csv_files.h"
#include "reports/study/findings.h"
#include "reports/study/run_health.h"
#include "reports/study/shown_summary.h"
#include "reports/study/study_tables.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/random_study.h"

namespace hdsim {
namespace {

using Statements = std::set<std::string>;

bool is_of_the_two(const std::string& label) { return label == "first" || label == "second"; }

void add_rows_of_the_two(const std::string& csv, Statements& said) {
  for (CsvRow row : csv_rows(csv)) {
    if (!is_of_the_two(row.at("method")) ||
        (row.contains("against") && !is_of_the_two(row.at("against"))))
      continue;
    // A rank is by its nature relative to all the methods.
    std::erase_if(row, [](const auto& cell) {
      return cell.first.starts_with("third.") || cell.first == "rank" || cell.first == "seconds";
    });
    said.insert(fmt::format("{}", row));
  }
}

void add_table_rows(const Table& table, const std::string& start, Statements& said) {
  for (const auto& row : table.rows) {
    std::string line;
    for (const TableCell& cell : row) line += cell.plain() + " | ";
    if (line.starts_with(start)) said.insert(line);
  }
}

Statements said_of_the_two(Summary summary) {
  Statements said;
  for (const std::string& csv :
       {summary_csv(summary), paired_csv(summary), leaderboard_csv(summary)})
    add_rows_of_the_two(csv, said);
  Summary whole = shown_summary(summary);
  summary.outline.settings.report.methods = {"first", "second"};
  const Summary two = shown_summary(summary);
  const std::vector<Headline> shown = headlines(two);
  add_table_rows(paired_table(whole, shown), "first − second", said);
  add_table_rows(leaderboard_report(two).overview, "", said);
  for (const std::vector<std::string>& sentences :
       {study_findings(two, shown), audit_findings(two), leaderboard_report(two).findings,
        trouble_findings(two), flag_notes(two), Cautions(two).notes()})
    said.insert(sentences.begin(), sentences.end());
  return said;
}

void expect_same_statements(const Statements& now, const Statements& before) {
  std::vector<std::string> differing;
  std::ranges::set_symmetric_difference(now, before, std::back_inserter(differing));
  differing.resize(std::min<std::size_t>(differing.size(), 6));
  CAPTURE(differing);
  CHECK(differing.empty());
}

}  // namespace

TEST_CASE("Adding, removing or sweeping a method changes nothing that is said of the others",
          "[reports][property]") {
  const int seed = GENERATE(range(0, static_cast<int>(registry().methods().size())));
  RandomStudy study(seed);
  CAPTURE(seed, study.document.document());
  const Scratch scratch;
  study.methods().pop_back();
  const Statements alone = said_of_the_two(study.run(scratch, "alone"));

  // It goes first, in case a method's position matters.
  const auto [name, key, values] = study.family ? std::tuple("lasso", "lambda", "[0.05, 0.1]")
                                                : std::tuple("glasso", "lambda", "[0.2, 0.3]");
  study.add_method("third", name, Seed(seed));
  std::rotate(study.methods().begin(), study.methods().end() - 1, study.methods().end());
  study.document.entry("sweep").entry(fmt::format("third.{}", key)) =
      parse_assignment(fmt::format("values={}", values)).second;
  expect_same_statements(said_of_the_two(study.run(scratch, "swept")), alone);
  expect_same_statements(said_of_the_two(RandomStudy(seed).run(scratch, "added")), alone);
}

TEST_CASE("Renaming the columns changes only their names in a summary", "[reports][property]") {
  const int seed = GENERATE(filter([](int one) { return !RandomStudy(one).design.empty(); },
                                   range(0, static_cast<int>(registry().methods().size()))));
  CAPTURE(seed, RandomStudy(seed).document.document());
  const auto numbers = [&](bool with_other_names) {
    const Scratch scratch;
    std::vector<std::string> found;
    std::set<CsvRow> keys;
    for (CsvRow row : csv_rows(summary_csv(RandomStudy(seed, with_other_names).run(scratch)))) {
      CsvRow key = row;
      for (const char* number : {"value", "mcse", "replicates", "failed", "terms", "group_terms"})
        key.erase(number);
      REQUIRE(keys.insert(key).second);
      row.erase("term");
      found.push_back(fmt::format("{}", row));
    }
    return found;
  };
  const std::vector<std::string> odd = numbers(false);
  const std::vector<std::string> plain = numbers(true);
  REQUIRE(odd.size() == plain.size());
  for (std::size_t k = 0; k < odd.size(); ++k) REQUIRE(odd[k] == plain[k]);
}

}  // namespace hdsim
