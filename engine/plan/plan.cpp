#include "engine/plan/plan.h"

#include <algorithm>
#include <fstream>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/groups.h"
#include "engine/measures/report_names.h"
#include "engine/plan/scores.h"
#include "engine/registry/named_columns.h"
#include "engine/registry/registry.h"
#include "engine/store/descriptions.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/system/process.h"

namespace hdsim {
namespace {

Series describe_series(const Cell& cell, const Value& table, const Scenario& scenario,
                       const Method& method, const StudySettings& settings) {
  Series series{.label = method_label(table), .method = table.find("name")->text};
  Value options = table;
  options.erase("label");
  series.definition.entry("seed") = Value::of(settings.seed);
  series.definition.entry("data") = cell.data;
  series.definition.entry("method") = options;
  if (const std::string& truth = scenario.details().truth_statement; !truth.empty())
    series.definition.entry("truth") = Value::of(truth);
  std::vector<std::string> parts;
  for (const auto& [key, value] : flatten(options))
    parts.push_back(key + "=" + value.inline_toml());
  std::sort(parts.begin(), parts.end());
  if (method.uses_levels) {
    std::vector<double> levels = settings.levels;
    std::sort(levels.begin(), levels.end());
    parts.push_back(fmt::format("{}", fmt::join(levels, " ")));
    series.definition.entry("levels") = Value::of(parts.back());
  }
  if (method.sees_test_rows) parts.push_back(fmt::format("{} test rows", scenario.shape().test_n));
  Seed hash = Seed(settings.seed).with(scenario.key());
  for (const std::string& part : parts) hash = hash.with(part);
  series.key = fmt::format("{:016x}", hash.value());
  return series;
}

using FileHashes = std::map<std::filesystem::path, std::string>;

// Files go by their bare names, so that a study's folder can move.
std::map<std::string, std::string> watched_hashes(const Method& method, const Scenario& scenario,
                                                  const std::filesystem::path& folder,
                                                  FileHashes& known) {
  std::map<std::string, std::string> hashes;
  std::vector<std::filesystem::path> files = scenario.details().watched_files;
  files.insert(files.end(), method.watched_files.begin(), method.watched_files.end());
  for (const std::filesystem::path& file : files) {
    const std::filesystem::path path = file.is_absolute() ? file : folder / file;
    if (!known.contains(path)) known[path] = hash_of_file(path);
    hashes[path.filename().string()] += known[path];
  }
  return hashes;
}

std::string hash_of_names(const Scenario& scenario, const DataShape& shape) {
  if (!scenario.details().reads_data_file) return "";
  Seed hash;
  for (const std::string& name : shape.names) hash = hash.with(name);
  return fmt::format("{:016x}", hash.value());
}

std::vector<std::string> names_of(const Indices& columns, const DataShape& shape) {
  std::vector<std::string> names;
  for (const Index j : columns) names.push_back(shape.names[j]);
  return names;
}

void name_terms(const Value& document, const Scenario& scenario, const DataShape& shape,
                CellOutline& cell) {
  std::map<std::string, Indices> groups = scenario.details().groups;
  if (std::optional<Options> table = Options(document, "").table("groups")) {
    for (const std::string& name : table->value().keys)
      groups[name] = table->columns(name, shape.names);
  }
  for (const auto& [name, columns] : groups) {
    require(!is_built_in_group(name) && !contains(shape.names, name),
            "the group name '{}' is taken by a column or a built-in group", name);
    cell.groups[name] = names_of(columns, shape);
  }
  cell.listed = names_of(scenario.details().listed, shape);
}

std::vector<Value> column_options(const std::vector<Cell>& cells, const Registry& registry) {
  std::vector<Value> methods;
  std::set<std::string> seen;
  for (const Cell& cell : cells) {
    for (const Value& method : cell.methods) {
      if (seen.insert(method.inline_toml()).second)
        methods.push_back(registry.column_options(method));
    }
  }
  return methods;
}

StudyDescriber describer_of(const std::vector<Cell>& cells, const Outline& outline) {
  std::vector<std::vector<std::string>> swept;
  for (const Cell& cell : cells) swept.push_back(cell.swept);
  return {outline.swept_keys, swept};
}

void describe_method(const MethodEntry& entry, const StudyDescriber& describer, Series& series) {
  std::vector<std::string> technical;
  for (const OptionDescription& option : entry.options) {
    if (option.role != OptionRole::statistical) technical.push_back(option.key);
  }
  series.traits.description = describer.method_words(
      *series.definition.find("method"),
      entry.origin.empty() ? series.traits.citation : entry.origin, technical);
}

// A misspelt term or measure would otherwise show only as a gap, after the run.
void validate_report(const Plan& plan) {
  const Outline& outline = plan.outline;
  Options report = Options(outline.document, "").table("report").value_or(Options({}, "report"));
  validate_report_names(outline);
  for (const std::string& term : outline.settings.report.terms) {
    bool known =
        is_built_in_group(term) || term == "intercept" || term.find(':') != std::string::npos;
    for (std::size_t c = 0; c < plan.cells.size() && !known; ++c) {
      const auto is_called = [&](const std::string& name, TermKind kind) {
        return summary_name({.name = name, .kind = kind}, outline.cells[c]) == term;
      };
      known = outline.cells[c].groups.contains(term);
      for (const std::string& name : plan.scenarios[plan.cells[c].scenario].shape().names)
        known = known || is_called(name, TermKind::column);
      for (const Method& method : plan.cells[c].methods) {
        for (const Hypothesis& hypothesis : method.hypotheses)
          known = known || is_called(hypothesis.label, TermKind::hypothesis);
      }
    }
    if (!known)
      report.fail("terms",
                  fmt::format("'{}' is not a column, group or hypothesis of this study", term));
  }
}

}  // namespace

std::string hash_of_file(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return "absent";
  std::ifstream file(path, std::ios::binary);
  Seed hash;
  for (std::string block(1U << 16U, '\0');
       file.read(block.data(), std::ssize(block)) || file.gcount() > 0;)
    hash = hash.with(std::string_view(block).substr(0, file.gcount()));
  return fmt::format("{:016x}", hash.value());
}

HasOption options_of(const Registry& registry) {
  return [&registry](const std::string& method, const std::string& key) {
    // A user's code need not heed these options, so only its own label may set them.
    if (registry.method(method).traits.runs_command &&
        (key == "confidence" || key == "adjustment" || key == "hypothesis"))
      return false;
    return registry.has_option(method, key);
  };
}

Plan make_plan(const StudyFile& file, External external, const Registry& registry) {
  Plan plan{.outline = {.document = file.document,
                        .settings = read_study_settings(file.document),
                        .swept_keys = swept_keys(file.document),
                        .bases = file.bases}};
  if (external == External::allowed) plan.processes = std::make_shared<ProcessPool>();
  const StudySettings& settings = plan.outline.settings;
  const std::filesystem::path folder = file.folder / settings.folder;
  const std::vector<Cell> cells = expand_cells(file.document, options_of(registry));
  FileCache files(folder, column_options(cells, registry));
  std::map<std::string, Index> known_scenarios;
  FileHashes file_hashes;
  const StudyDescriber describer = describer_of(cells, plan.outline);
  bool needs_folder = false;
  for (const Cell& cell : cells) {
    const Scenario scenario(cell.data, {Seed(settings.seed), &files, plan.processes},
                            registry.generators());
    const auto [known, is_new] =
        known_scenarios.try_emplace(scenario.key(), std::ssize(plan.scenarios));
    if (is_new) plan.scenarios.push_back(scenario);
    const MethodContext context{.shape = scenario.shape(),
                                .levels = settings.levels,
                                .folder = folder,
                                .processes = plan.processes};
    CellOutline outline{.setting = cell.setting,
                        .swept = cell.swept,
                        .replicates = scenario.simulated() ? settings.replicates : 1,
                        .simulated = scenario.simulated(),
                        .facts = describer.data_facts(cell.data, scenario.details(), scenario.key(),
                                                      settings.seed)};
    name_terms(file.document, scenario, context.shape, outline);
    PlannedCell planned{.scenario = known->second};
    plan_scores(file.document, registry, context, planned, outline);
    const std::string column_names = hash_of_names(scenario, context.shape);
    const Variables variables{context.shape.names, scenario.details().factors};
    for (Value table : cell.methods) {
      if (Options(table, "method").boolean("skip").value_or(false)) continue;
      table.erase("skip");
      if (!registry.fits_family(table, context.shape) && settings.skip_other_families) continue;
      table = with_named_columns(registry, table, variables);
      planned.methods.push_back(registry.configure(table, context));
      Series series = describe_series(cell, table, scenario, planned.methods.back(), settings);
      const MethodEntry& entry = registry.method(series.method);
      plan.memory.cover(memory_need(entry, table, context.shape));
      series.traits = registry.traits(table, planned.methods.back(), context.shape);
      describe_method(entry, describer, series);
      series.provenance = {
          .revision = entry.revision,
          .column_names = column_names,
          .files = watched_hashes(planned.methods.back(), scenario, folder, file_hashes)};
      for (const Series& earlier : outline.series) {
        require(earlier.label != series.label,
                "{}: two methods have the label '{}'; give one another label", table.origin,
                series.label);
      }
      needs_folder = needs_folder || series.runs_command() || scenario.details().runs_command;
      outline.series.push_back(series);
    }
    require(!outline.series.empty(),
            "{} has no method: each is skipped, or cannot fit its response or its rows",
            plan.outline.describe(outline));
    plan.outline.cells.push_back(std::move(outline));
    plan.cells.push_back(std::move(planned));
  }
  // So that the stored copy of the study finds its files from anywhere.
  if ((needs_folder || files.used() || !settings.measures.empty()) && !folder.empty())
    plan.outline.document.entry("folder") = Value::of(folder.lexically_normal().string());
  validate_report(plan);
  plan.warnings = describe_unused_attachments(plan);
  require_memory(bytes_per_worker(plan), "one data set of this study");
  return plan;
}

double bytes_per_worker(const Plan& plan) { return plan.memory.on(1); }

}  // namespace hdsim
