#include "reports/study/design_words.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/generators/description.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// One sentence for the ways in which an aspect was set. `clauses` has one for each setting.
std::string alternatives(const std::vector<std::string>& distinct,
                         const std::vector<std::string>& clauses,
                         const std::vector<std::string>& settings) {
  if (distinct.size() == 1) return distinct[0].empty() ? "" : distinct[0] + ". ";
  std::vector<std::string> parts;
  std::string opening;
  for (const std::string& clause : distinct) {
    if (clause.empty()) continue;
    std::vector<std::string> where;
    for (std::size_t s = 0; s < settings.size(); ++s) {
      if (clauses[s] == clause) where.push_back(settings[s]);
    }
    // The settings need no names if each has its own clause, in their order.
    const bool one_each = distinct.size() == settings.size() && !contains(distinct, "");
    parts.push_back((!opening.empty() && clause.starts_with(opening) ? clause.substr(opening.size())
                                                                     : uncapitalised(clause)) +
                    (one_each           ? ""
                     : where.size() > 3 ? fmt::format(" (in {} settings)", where.size())
                                        : fmt::format(" (in “{}”)", fmt::join(where, "”, “"))));
    for (const std::string_view verb : {" were ", " had ", " followed "}) {
      if (opening.empty() && clause.find(verb) != std::string::npos)
        opening = clause.substr(0, clause.find(verb) + verb.size());
    }
  }
  if (parts.size() > 1) parts.back().insert(0, "or ");
  return fmt::format("Depending on the setting, {}. ", fmt::join(parts, "; "));
}

constexpr std::size_t kMostAlternatives = 4;

// The swept values are described together, so the first cell of a setting speaks for it.
std::vector<const CellOutline*> first_cells(const Outline& outline, const Wording& words) {
  std::vector<const CellOutline*> cells;
  std::set<std::string> seen;
  for (const CellOutline& cell : outline.cells) {
    if (seen.insert(words.setting(cell.setting)).second) cells.push_back(&cell);
  }
  return cells;
}

std::string data_sentences(const Summary& summary, const Wording& words) {
  std::vector<std::vector<std::string>> clauses(kDataAspects.size());
  std::vector<std::string> settings;
  for (const CellOutline* first : first_cells(summary.outline, words)) {
    const CellOutline& cell = *first;
    settings.push_back(words.setting(cell.setting));
    const std::vector<std::string>& own = cell.facts.description;
    for (std::size_t a = 0; a < own.size(); ++a) clauses[a].push_back(own[a]);
  }
  std::string out;
  std::vector<std::string> varied;
  for (std::size_t a = 0; a < kDataAspects.size(); ++a) {
    std::vector<std::string> distinct;
    for (const std::string& clause : clauses[a]) {
      if (distinct.size() <= kMostAlternatives && !contains(distinct, clause))
        distinct.push_back(clause);
    }
    if (distinct.size() > kMostAlternatives) {
      varied.emplace_back(kDataAspects.at(a));
      continue;
    }
    out += alternatives(distinct, clauses[a], settings);
  }
  return varied.empty() ? out
                        : out + fmt::format("The {} differed among the {} settings. ",
                                            listed(varied), settings.size());
}

}  // namespace

std::vector<std::string> setting_sentences(const Summary& summary) {
  const Wording words(summary);
  std::vector<std::string> sentences;
  for (const CellOutline* cell : first_cells(summary.outline, words)) {
    std::vector<std::string> clauses = cell->facts.description;
    std::erase(clauses, "");
    sentences.push_back(
        fmt::format("{}: {}.", words.setting(cell->setting), fmt::join(clauses, ". ")));
  }
  if (sentences.size() <= kMostAlternatives) sentences.clear();
  return sentences;
}

std::string design_paragraph(const Summary& summary) {
  const Wording words(summary);
  const Outline& outline = summary.outline;
  std::vector<std::string> labels;
  std::vector<std::string> methods;
  std::vector<Index> counts;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) counts.push_back(series.finished);
    for (const Series& series : outline.cells[c].series) {
      if (contains(labels, series.label)) continue;
      labels.push_back(series.label);
      const std::string& details = series.traits.description;
      methods.push_back(words.method(series.label) + (details.empty() ? "" : " (" + details + ")"));
    }
  }
  std::string out =
      data_sentences(summary, words) +
      fmt::format("We {} {}. ", methods.size() > 1 ? "compared" : "ran", listed(methods));
  if (outline.cells[0].simulated) {
    const auto [least, most] = std::ranges::minmax(counts);
    const std::string count =
        least == most ? std::to_string(most) : fmt::format("{} to {}", least, most);
    out += fmt::format("We used {} replicate{}", count, most > 1 ? "s" : "");
    if (summary.cells.size() > 1)
      out += fmt::format(" in each of {} settings", summary.cells.size());
    out += methods.size() > 1 ? ", and all methods saw the same data. " : ". ";
    if (counts.size() < methods.size() * summary.cells.size())
      out += "Not every method was run in every setting. ";
  }
  return out +
         fmt::format("The study was run with hdsim, with the seed {}.", outline.settings.seed);
}

}  // namespace hdsim
