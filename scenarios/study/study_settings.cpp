#include "scenarios/study/study_settings.h"

#include <set>

#include "scenarios/study/bundled.h"
#include "support/base/ordering.h"
#include "support/system/limits.h"
#include "support/values/options.h"

namespace hdsim {
namespace {

ReportSettings read_report_settings(Options& table) {
  const std::vector<std::string> layouts{"measure", "term", "method", "setting"};
  const std::vector<std::string> widths{"auto", "column", "page"};
  ReportSettings report{.terms = table.texts("terms"),
                        .every_term = table.boolean("every_term").value_or(false),
                        .measures = table.texts("measures"),
                        .columns = layouts[table.word("columns", layouts).value_or(0)],
                        .fdr_level = table.number("fdr_level", Range::open(0, 1)).value_or(0.1),
                        .audit = table.boolean("audit").value_or(false),
                        .leaderboard = table.boolean("leaderboard").value_or(false),
                        .methods = table.texts("methods"),
                        .settings = table.texts("settings"),
                        .digits = table.integer("digits", 0, 12),
                        .axis = table.text("axis").value_or(""),
                        .figure_width = widths[table.word("figure_width", widths).value_or(0)]};
  const std::vector<std::string> places{"auto", "cells", "note"};
  report.errors = places[table.word("errors", places).value_or(0)];
  report.math = table.boolean("math").value_or(false);
  if (const std::optional<Options> where = table.table("where")) {
    for (const auto& [key, values] : flatten(where->value())) {
      for (const Value& value : values.as_list()) report.where[key].push_back(value.plain());
    }
  }
  if (const std::optional<Options> labels = table.table("labels")) {
    // A key with points in it, such as data.n, is the same whether or not it was quoted.
    for (const auto& [key, words] : flatten(labels->value())) {
      if (words.is(Value::Kind::list) || words.plain().empty())
        labels->fail(key, "it must be text");
      report.labels[key] = words.plain();
    }
  }
  table.finish();
  return report;
}

OwnMeasureSettings read_own_measure(Options& table, const StudySettings& study) {
  table.required("name");
  const std::vector<std::string> directions{"", "higher", "lower"};
  OwnMeasureSettings measure{
      .name = table.text("name").value_or(""),
      .better = directions[table.word("better", {"neither", "higher", "lower"}).value_or(0)],
      .nominal = table.number("nominal").value_or(kMissing)};
  if (measure.name.empty() || measure.name.find_first_of("@:=") != std::string::npos)
    table.fail("name", "a measure needs a name, without @, : or =");
  if (study.own_measure(measure.name) != nullptr)
    table.fail("name", "another measure has this name, or its beginning");
  return measure;
}

}  // namespace

const OwnMeasureSettings* StudySettings::own_measure(std::string_view measure) const {
  for (const OwnMeasureSettings& own : measures) {
    if (measure == own.name || measure.starts_with(own.name + '.')) return &own;
  }
  return nullptr;
}

StudySettings read_study_settings(const Value& document) {
  Options top(document, "");
  StudySettings study;
  study.name = top.text("name").value_or("study");
  study.title = top.text("title").value_or(study.name);
  study.folder = top.text("folder").value_or("");
  study.seed = top.integer("seed", 0, std::numeric_limits<Index>::max()).value_or(1);
  study.replicates = top.integer("replicates", 1, kMostReplicates).value_or(100);
  study.levels = top.numbers("levels", Range::open(0, 1));
  if (std::set(study.levels.begin(), study.levels.end()).size() < study.levels.size())
    top.fail("levels", "a level is repeated");
  if (study.levels.empty()) study.levels = {0.05, 0.2, 0.1, 0.01};
  study.skip_other_families = top.boolean("skip_other_families").value_or(false);
  if (std::optional<Options> subsets = top.table("subsets")) {
    for (const std::string& name : subsets->value().keys)
      study.subsets[name] = subsets->texts(name);
  }
  if (std::optional<Options> report = top.table("report"))
    study.report = read_report_settings(*report);
  if (std::optional<Options> source = top.table("source")) {
    study.citation = source->text("citation").value_or("");
    study.stated = source->texts("stated");
    study.from_code = source->texts("from_code");
    study.calibrated = source->texts("calibrated");
    study.inferred = source->texts("inferred");
    study.published = source->text("published").value_or("");
    if (!study.published.empty() && published_values(study.published).empty())
      source->fail("published", "no published values have this name");
    source->finish();
  }
  for (Options& note : top.tables("note")) {
    study.notes.push_back({.settings = note.texts("setting"),
                           .methods = note.texts("method"),
                           .terms = note.texts("term"),
                           .measures = note.texts("measure"),
                           .text = note.required("text").plain(),
                           .tested = note.boolean("tested").value_or(false)});
    note.finish();
  }
  for (Options& table : top.tables("measure"))
    study.measures.push_back(read_own_measure(table, study));
  for (const char* key : {"data", "method", "setting", "sweep", "together", "groups", "with_data"})
    top.find(key);
  top.finish();
  return study;
}

}  // namespace hdsim
