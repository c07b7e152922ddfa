#include "reports/study/design_words.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

/// Puts one [data] table into words. Each key is taken out as it is described, and those that are
/// left are listed as they are, so that the paragraph leaves nothing out.
class DataDescriber {
 public:
  explicit DataDescriber(Value data) {
    Value* coefficients = data.find("coefficients");
    if (const Value* drawn = coefficients != nullptr ? coefficients->find("drawn") : nullptr) {
      draws_ = drawn->as_list();
      coefficients->erase("drawn");
      if (coefficients->keys.empty()) data.erase("coefficients");
    }
    left_ = flatten(data);
  }

  /// One clause for each aspect, or nothing.
  std::vector<std::string> clauses() {
    std::vector<std::string> found{size(), predictors(), coefficients(), response()};
    found.push_back(rest(""));
    if (!found.back().empty()) found.back().insert(0, "The design also had ");
    return found;
  }

 private:
  static std::string words_of(const Value& value) {
    if (!value.is(Value::Kind::list)) return value.plain();
    if (value.items.size() > 8) return fmt::format("{} given values", value.items.size());
    std::vector<std::string> items;
    for (const Value& item : value.items) items.push_back(item.plain());
    return listed(items);
  }

  std::string take(const std::string& key, const std::string& fallback = "") {
    const auto found = std::ranges::find(left_, key, &std::pair<std::string, Value>::first);
    if (found == left_.end()) return fallback;
    std::string words = words_of(found->second);
    left_.erase(found);
    return words;
  }

  // The phrase, if the key is there.
  std::string phrase(const std::string& key, fmt::format_string<const std::string&> form) {
    const std::string value = take(key);
    return value.empty() ? "" : fmt::format(form, value);
  }

  std::string rest(const std::string& prefix) {
    std::vector<std::string> parts;
    for (const auto& [key, value] : std::vector(left_)) {
      if (key.starts_with(prefix))
        parts.push_back(replace_all(replace_all(key.substr(prefix.size()), ".", " "), "_", " ") +
                        " = " + shortened(take(key), 120));
    }
    return listed(parts);
  }

  std::string details(const std::string& prefix) {
    const std::string words = rest(prefix);
    return words.empty() ? "" : " (" + words + ")";
  }

  std::string size() {
    std::vector<std::string> parts{phrase("n", "n = {} observations"),
                                   phrase("p", "p = {} variables"),
                                   phrase("p_over_n", "{} times as many variables")};
    std::erase(parts, "");
    return parts.empty() ? "" : "Each data set had " + listed(parts);
  }

  std::string correlation() {
    static const std::map<std::string, std::string> kinds{
        {"ar1", "AR(1) correlation"},
        {"compound-symmetry", "equal correlations"},
        {"block", "correlation within blocks"},
        {"factor", "common factors"},
        {"inverse-toeplitz", "a Toeplitz precision matrix"},
        {"circulant", "circulant correlation"},
        {"file", "a given covariance matrix"}};
    const std::string kind = take("covariance.kind", take("covariance", "identity"));
    if (kind == "identity") return " and independent" + details("covariance.");
    const std::string rho = phrase("covariance.rho", ", ρ = {}");
    return " with " + (kinds.contains(kind) ? kinds.at(kind) : kind + " covariance") + rho +
           details("covariance.");
  }

  std::string predictors() {
    for (const char* key : {"header", "decimal", "response"}) take(key);
    const auto file_name = [](const std::string& path) {
      return std::filesystem::path(path).filename().string();
    };
    if (const std::string file = take("file"); !file.empty())
      return "The data were those of " + file_name(file);
    if (const std::string command = take("command"); !command.empty())
      return "The data came from the program " + command;
    if (const std::string name = take("generator"); !name.empty()) {
      if (name != "r") return "The data came from the generator " + name + details("parameters.");
      for (const char* key : {"code", "uses"}) take(key);
      return "The data came from an R function" + details("parameters.");
    }
    if (const std::string kind = take("graph.kind"); !kind.empty())
      return "The variables were jointly normal, with a " + kind + " graph" + details("graph.");
    const std::string fixed =
        take("fixed_x") == "true" ? ", and were the same in every replicate" : "";
    if (const std::string file = take("design"); !file.empty())
      return "The predictors were the real ones in " + file_name(file) + fixed;
    const std::string margins = take("margins.kind", take("margins", "normal"));
    std::string words = "The predictors were " + (margins == "t"          ? "multivariate t"
                                                  : margins == "genotype" ? "genotypes"
                                                                          : margins);
    words += details("margins.");
    words += correlation();
    return words + fixed;
  }

  // For a describer of one entry of `drawn`.
  std::string draw() {
    std::string words = phrase("count", "{} coefficients");
    words += phrase("at", "the coefficients of columns {}");
    words += phrase("group", ", called “{}”,") + " were drawn once";
    words += phrase("uniform", ", uniformly between {}");
    words += phrase("normal", ", from a normal distribution with mean and standard deviation {}");
    if (take("random_signs") == "true") words += ", with random signs";
    return words + details("");
  }

  std::string coefficients() {
    std::string words = planted_coefficients();
    for (const Value& entry : draws_)
      words += (words.empty() ? "In all, " : ", and ") + DataDescriber(entry).draw();
    return words;
  }

  std::string planted_coefficients() {
    const std::string count = take("coefficients.count");
    const std::string at = take("coefficients.at");
    const std::string uniform = take("coefficients.uniform");
    const std::string sizes = uniform.empty() ? "equal to " + take("coefficients.values", "1")
                                              : "uniform between " + uniform;
    std::string words;
    if (!at.empty()) words = fmt::format("The coefficients of columns {} were {}", at, sizes);
    if (!count.empty()) words = fmt::format("The design had {} coefficients {}", count, sizes);
    if (take("coefficients.placement") == "random") words += ", at random places";
    words += phrase("coefficients.signs", ", with {} signs");
    if (take("coefficients.redraw") == "true") words += ", drawn afresh in each replicate";
    const std::string others = rest("coefficients.");
    if (count == "0") words = "The design had no signals";
    if (others.empty()) return words;
    return words.empty() ? "The coefficients had " + others : words + ", with " + others;
  }

  std::string response() {
    const std::string family = take("family", "gaussian");
    if (family == "gaussian-graphical") return "";
    static const std::map<std::string, std::string> models{
        {"gaussian", "a linear model"},
        {"binomial", "a logistic model"},
        {"poisson", "a Poisson log-linear model"},
        {"negative-binomial", "a negative binomial log-linear model, fitted as Poisson,"}};
    const std::string link = take("link");
    std::string words =
        "The response followed " + (link == "probit"          ? "a probit model"
                                    : models.contains(family) ? models.at(family)
                                                              : "a " + family + " model");
    std::vector<std::string> parts{
        phrase("intercept", "intercept {}"), phrase("prevalence", "prevalence {}"),
        phrase("mean_count", "mean count {}"), phrase("size", "size {}")};
    if (family == "gaussian") {
      std::string noise = take("noise.kind", take("noise", "normal")) + " noise";
      noise += details("noise.");
      const std::string ratio = phrase("snr", " at a signal-to-noise ratio of {}");
      parts.push_back(noise + (ratio.empty() ? " of scale " + take("noise_sd", "1") : ratio));
    }
    std::erase(parts, "");
    if (parts.empty() && words.ends_with(',')) words.pop_back();
    return parts.empty() ? words : words + " with " + listed(parts);
  }

  std::vector<std::pair<std::string, Value>> left_;
  std::vector<Value> draws_;
};

// Each swept key gets all its values in words, so that a sweep is described once.
Value with_swept_values(Value table, const std::string& owner, const Outline& outline) {
  for (std::size_t k = 0; k < outline.swept_keys.size(); ++k) {
    const std::string& key = outline.swept_keys[k];
    std::string path = key.substr(key.find('.') + 1);
    if (const Value* parameters = table.find("parameters");
        parameters != nullptr && parameters->find(path) != nullptr && table.find(path) == nullptr)
      path.insert(0, "parameters.");
    const auto leaves = flatten(table);
    const bool held = std::ranges::any_of(leaves, [&](const auto& leaf) {
      return leaf.first == path || leaf.first.starts_with(path + ".");
    });
    if (key.starts_with("data.") != (owner == "data") || !held) continue;
    std::vector<std::string> values;
    std::set<std::string_view> seen;
    for (const CellOutline& cell : outline.cells) {
      if (seen.insert(cell.swept[k]).second) values.push_back(cell.swept[k]);
    }
    constexpr std::size_t kMostListed = 25;
    table.set_path(path, Value::of(values.size() <= kMostListed
                                       ? listed(values, "or")
                                       : fmt::format("{} to {} ({} values)", values.front(),
                                                     values.back(), values.size())));
  }
  return table;
}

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

std::vector<std::string> clauses_of(const CellOutline& cell, const Outline& outline) {
  std::vector<std::string> clauses =
      DataDescriber(with_swept_values(*cell.series[0].definition.find("data"), "data", outline))
          .clauses();
  // Such data are not made by the usual model, so its defaults must not be claimed for them.
  if (clauses[1].starts_with("The data")) clauses[3].clear();
  return clauses;
}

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
  constexpr auto kAspects = std::to_array<const char*>(
      {"size", "predictors", "coefficients", "response", "other details"});
  std::vector<std::vector<std::string>> clauses(kAspects.size());
  std::vector<std::string> settings;
  for (const CellOutline* first : first_cells(summary.outline, words)) {
    const CellOutline& cell = *first;
    settings.push_back(words.setting(cell.setting));
    const std::vector<std::string> own = clauses_of(cell, summary.outline);
    for (std::size_t a = 0; a < own.size(); ++a) clauses[a].push_back(own[a]);
  }
  std::string out;
  std::vector<std::string> varied;
  for (std::size_t a = 0; a < kAspects.size(); ++a) {
    std::vector<std::string> distinct;
    for (const std::string& clause : clauses[a]) {
      if (distinct.size() <= kMostAlternatives && !contains(distinct, clause))
        distinct.push_back(clause);
    }
    if (distinct.size() > kMostAlternatives) {
      varied.emplace_back(kAspects.at(a));
      continue;
    }
    out += alternatives(distinct, clauses[a], settings);
  }
  return varied.empty() ? out
                        : out + fmt::format("The {} differed among the {} settings. ",
                                            listed(varied), settings.size());
}

std::string method_phrase(const Series& series, const Outline& outline, const Wording& words) {
  std::vector<std::string> notes;
  if (!series.traits.citation.empty()) notes.push_back(series.traits.citation);
  std::vector<std::string> options;
  const bool is_r_function = series.method == "r";
  if (is_r_function) notes.emplace_back("an R function");
  for (const auto& [key, value] :
       flatten(with_swept_values(*series.definition.find("method"), "method", outline))) {
    if (key == "name" || key == "folder" || key == "share_nodewise") continue;
    if (is_r_function && (key == "code" || key == "uses")) continue;
    options.push_back(replace_all(replace_all(key, "parameters.", ""), "_", " ") + " = " +
                      shortened(value.plain(), 60));
  }
  if (!options.empty()) notes.push_back(fmt::format("{}", fmt::join(options, ", ")));
  return words.method(series.label) +
         (notes.empty() ? "" : fmt::format(" ({})", fmt::join(notes, "; ")));
}

}  // namespace

std::vector<std::string> setting_sentences(const Summary& summary) {
  const Wording words(summary);
  std::vector<std::string> sentences;
  for (const CellOutline* cell : first_cells(summary.outline, words)) {
    std::vector<std::string> clauses = clauses_of(*cell, summary.outline);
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
      methods.push_back(method_phrase(series, outline, words));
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
