#include "reports/study/variants.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/report_names.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

std::vector<std::string> of_the_data(const std::vector<std::string>& items,
                                     const Outline& outline) {
  std::vector<std::string> kept;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (!is_tuning_key(outline.swept_keys[k])) kept.push_back(items[k]);
  }
  return kept;
}

// Where the method's results are the same, whatever value the key has, that key is idle.
bool moves_results(const Outline& outline, const std::string& label, const Indices& keys) {
  std::map<std::pair<std::string, std::vector<std::string>>, std::string> seen;
  for (const CellOutline& cell : outline.cells) {
    const auto series = std::ranges::find(cell.series, label, &Series::label);
    if (series == cell.series.end()) continue;
    std::vector<std::string> others = cell.swept;
    for (const Index key : keys) others[key].clear();
    if (seen.try_emplace({cell.setting, others}, series->key).first->second != series->key)
      return true;
  }
  return false;
}

}  // namespace

bool is_tuning_key(const std::string& key) { return !key.starts_with("data."); }

Indices tuning_keys_of(const Outline& outline, const std::string& label) {
  Indices all = first_indices(std::ssize(outline.swept_keys));
  std::erase_if(all, [&](Index key) { return !is_tuning_key(outline.swept_keys[key]); });
  // Keys that move together cannot be told apart one at a time, so the idle ones are gathered in
  // turn.
  Indices idle;
  for (const Index key : all) {
    if (!moves_results(outline, label, joined(idle, {key}))) idle.push_back(key);
  }
  std::erase_if(all, [&](Index key) { return contains(idle, key); });
  return all;
}

std::string variant_words(const Wording& words, const Outline& outline, const CellOutline& cell,
                          const Indices& keys) {
  std::vector<std::string> parts;
  for (const Index key : keys)
    parts.push_back(words.symbol(outline.swept_keys[key]) + " = " + words.value(cell.swept[key]));
  return parts.empty() ? "" : fmt::format(" ({})", fmt::join(parts, ", "));
}

Outline with_variants(const Summary& summary) {
  const Outline& whole = summary.outline;
  const Wording words(summary);
  Outline folded = whole;
  ReportSettings& report = folded.settings.report;
  folded.cells.clear();
  folded.swept_keys = of_the_data(whole.swept_keys, whole);
  if (!contains(folded.swept_keys, report.axis)) report.axis.clear();
  report.methods.clear();
  report.where.clear();
  std::map<std::pair<std::string, std::vector<std::string>>, std::size_t> places;
  for (const std::string& label : method_labels(whole)) {
    const Indices keys = tuning_keys_of(whole, label);
    for (const CellOutline& cell : whole.cells) {
      const auto [place, is_new] =
          places.try_emplace({cell.setting, of_the_data(cell.swept, whole)}, folded.cells.size());
      if (is_new) {
        folded.cells.push_back(cell);
        folded.cells.back().swept = place->first.second;
        folded.cells.back().series.clear();
      }
      CellOutline& home = folded.cells[place->second];
      home.replicates = std::max(home.replicates, cell.replicates);
      const auto found = std::ranges::find(cell.series, label, &Series::label);
      if (found == cell.series.end()) continue;
      Series variant = *found;
      for (const Index key : keys)
        variant.label += fmt::format(", {} = {}", whole.swept_keys[key], cell.swept[key]);
      if (std::ranges::count(home.series, variant.label, &Series::label) > 0) continue;
      if (!keys.empty())
        report.labels[variant.label] =
            words.method(label) + variant_words(words, whole, cell, keys);
      home.series.push_back(std::move(variant));
    }
  }
  return folded;
}

}  // namespace hdsim
