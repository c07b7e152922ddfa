#include "engine/store/outline.h"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::vector<std::string> differences(const Value& before, const Value& after) {
  std::map<std::string, std::pair<std::string, std::string>> values;
  for (const auto& [key, value] : flatten(before)) values[key].first = value.inline_toml();
  for (const auto& [key, value] : flatten(after)) values[key].second = value.inline_toml();
  const auto shown = [](const std::string& text) {
    return text.empty() ? "not set" : shortened(text, 60);
  };
  std::vector<std::string> found;
  for (const auto& [key, pair] : values) {
    if (pair.first != pair.second)
      found.push_back(
          fmt::format("{} was {} and is now {}", key, shown(pair.first), shown(pair.second)));
  }
  return found;
}

std::string explain_loss(const Outline& stored, const CellOutline& cell, const Series& lost,
                         const Outline& next) {
  std::optional<std::vector<std::string>> fewest;
  for (const CellOutline& other : next.cells) {
    for (const Series& series : other.series) {
      if (series.label != lost.label) continue;
      const std::vector<std::string> found = differences(lost.definition, series.definition);
      if (!fewest || found.size() < fewest->size()) fewest = found;
    }
  }
  if (!fewest) return fmt::format("its method '{}' is not in this one", lost.label);
  if (fewest->empty())
    return fmt::format("the content of a file that it reads has changed ({})",
                       stored.describe(cell));
  return fmt::format("{} ({}, method {})", fmt::join(*fewest, "; "), stored.describe(cell),
                     lost.label);
}

}  // namespace

bool Provenance::names_differ(const Provenance& other) const {
  return !column_names.empty() && !other.column_names.empty() && column_names != other.column_names;
}

// A file that only one of them records may be the command's own output, such as a log.
std::string Provenance::changed_file(const Provenance& other) const {
  if (!files || !other.files) return "";
  for (const auto& [name, hash] : *files) {
    const auto found = other.files->find(name);
    if (found != other.files->end() && found->second != hash) return name;
  }
  return "";
}

Provenance Provenance::completed_by(const Provenance& other) const {
  return {.revision = revision,
          .column_names = column_names.empty() ? other.column_names : column_names,
          .files = files ? files : other.files};
}

std::string Outline::describe(const CellOutline& cell) const {
  std::vector<std::string> parts;
  if (cell.setting != "default" || swept_keys.empty()) parts.push_back(cell.setting);
  for (std::size_t k = 0; k < swept_keys.size(); ++k)
    parts.push_back(swept_keys[k] + " = " + cell.swept[k]);
  return fmt::format("{}", fmt::join(parts, ", "));
}

void extend_outline(const Outline& stored, Outline& next, const std::string& folder,
                    std::string_view advice) {
  const auto refuse_change = [&](const std::string& change) {
    refuse("{} holds a different study: {}. Nothing was changed; {}", folder, change, advice);
  };
  if (stored.settings.name != next.settings.name && !contains(next.bases, stored.settings.name))
    refuse_change(
        fmt::format("its name is '{}', not '{}'", stored.settings.name, next.settings.name));
  std::set<std::string> wanted;
  for (const CellOutline& cell : next.cells) {
    for (const Series& series : cell.series) wanted.insert(series.key);
  }
  std::map<std::string, Index> planned;
  for (const CellOutline& cell : stored.cells) {
    for (const Series& series : cell.series) {
      if (!wanted.contains(series.key)) refuse_change(explain_loss(stored, cell, series, next));
      const auto [entry, first] = planned.try_emplace(series.key, cell.replicates);
      entry->second = std::min(entry->second, cell.replicates);
    }
  }
  std::map<std::pair<std::string, std::vector<std::string>>, Index> by_cell;
  for (const CellOutline& cell : stored.cells)
    by_cell[{cell.setting, cell.swept}] = cell.replicates;
  for (CellOutline& cell : next.cells) {
    cell.replicates = std::max(cell.replicates, by_cell[{cell.setting, cell.swept}]);
    for (const Series& series : cell.series)
      cell.replicates = std::max(cell.replicates, planned[series.key]);
  }
  if (stored.settings.replicates > next.settings.replicates) {
    next.settings.replicates = stored.settings.replicates;
    next.document.entry("replicates") = Value::of(stored.settings.replicates);
  }
}

}  // namespace hdsim
