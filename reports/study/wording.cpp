#include "reports/study/wording.h"

#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/measure_entry.h"
#include "reports/formats/math_text.h"
#include "reports/study/distinct_series.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

struct KeyWords {
  std::string_view ending{};
  std::string_view words{};
  std::string_view symbol{};
};

constexpr auto kKeyWords = std::to_array<KeyWords>({
    {".n", "Sample size", "n"},
    {".p", "Number of predictors", "p"},
    {".p_over_n", "Ratio", "p/n"},
    {"confounder.rho", "Confounder's correlation"},
    {".rho", "Correlation", "ρ"},
    {".coefficients.count", "Number of signals", "s"},
    {".coefficients.values", "Signal size", "β"},
    {".snr", "Signal-to-noise ratio"},
    {".noise_sd", "Noise SD", "σ"},
    {".noise.df", "Noise's degrees of freedom"},
    {".margins.df", "Predictors' degrees of freedom"},
    {".heteroscedastic.strength", "Heteroscedasticity"},
    {".covariance.kind", "Covariance"},
    {".lambda", "Penalty", "λ"},
    {".nodewise_lambda", "Nodewise penalty"},
    {".resamples", "Resamples", "B"},
    {".split", "Share for estimation", "q"},
    {".max_selected", "Most selected"},
    {".fdr", "Target FDR"},
});

std::string subscript(std::string_view digits) {
  std::string lowered;
  for (const char digit : digits)
    lowered += fmt::format("\xE2\x82{}", static_cast<char>(0x80 + digit - '0'));
  return lowered;
}

// The words, and the symbol if there is one. An unknown key is spelt out without its owner.
std::pair<std::string, std::string> words_of_key(const std::string& key) {
  constexpr std::string_view kColumn = "data.coefficients.x";
  if (key.starts_with(kColumn) &&
      key.find_first_not_of("0123456789", kColumn.size()) == std::string::npos)
    return {"Coefficient", "β" + subscript(key.substr(kColumn.size()))};
  for (const KeyWords& known : kKeyWords) {
    if (("." + key).ends_with(known.ending))
      return {std::string(known.words), std::string(known.symbol)};
  }
  std::string words = replace_all(replace_all(key.substr(key.find('.') + 1), ".", " "), "_", " ");
  // A short name such as k or c1 is a symbol, whose case must stay.
  if (words.size() > 1 && std::islower(static_cast<unsigned char>(words[1])) != 0)
    words[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(words[0])));
  return {words, ""};
}

}  // namespace

std::string uncapitalised(std::string words) {
  if (words.size() > 1 && std::islower(static_cast<unsigned char>(words[1])) != 0)
    words[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(words[0])));
  return words;
}

std::string field_words(const std::string& name) {
  static const std::map<std::string, std::string> words{
      {"term", "Term"},
      {"estimate", "Estimate"},
      {"se", "Standard error"},
      {"lower", "Lower limit"},
      {"upper", "Upper limit"},
      {"statistic", "Statistic"},
      {"p_value", "p-value"},
      {"p_adjusted", "Adjusted p-value"},
      {"selection_frequency", "Selection frequency"},
      {"importance", "Importance"},
      {"importance_lower", "Importance, lower"},
      {"importance_upper", "Importance, upper"},
      {"rank", "Rank"},
      {"selected", "Selected"},
      {"inclusion", "Inclusion probability"},
      {"set", "Set"},
      {"covariance", "Covariance"},
      {"df", "Degrees of freedom"},
      {"flag", "Flags"}};
  return words.contains(name) ? words.at(name) : name;
}

Wording::Wording(const Summary& summary) : summary_(&summary), outline_(&summary.outline) {
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const Series& series : outline_->cells[c].series) {
      if (series.label == series.method && !series.traits.title.empty())
        titles_[series.label] = series.traits.title;
    }
    for (const SeriesSummary& series : summary.cells[c].series) {
      for (const auto& [name, tests] : series.tests) {
        bool& null = always_null_.try_emplace(name, true).first->second;
        null = null && tests.null_true;
      }
    }
  }
  // Two methods must not look alike, so a title gives way to another method's label.
  const std::vector<std::string> labels = method_labels(*outline_);
  std::erase_if(titles_, [&](const auto& entry) {
    return std::ranges::any_of(labels, [&](const std::string& other) {
      return other != entry.first && label_or(other, other) == entry.second;
    });
  });
  always_null_[kNoise] = true;
  always_null_[kSignals] = false;
}

std::string Wording::label_or(const std::string& name, std::string usual) const {
  const auto found = outline_->settings.report.labels.find(name);
  if (found != outline_->settings.report.labels.end()) usual = found->second;
  return outline_->settings.report.math ? plain_math(usual) : usual;
}

std::string Wording::method(const std::string& label) const {
  return label_or(label, titles_.contains(label) ? titles_.at(label) : label);
}

std::string Wording::setting(const std::string& name) const {
  return label_or(name, name == "default" ? "" : name);
}

std::string Wording::term(const std::string& name) const {
  static const std::map<std::string, std::string> words{
      {kSignals, "Signals"}, {kNoise, "Nulls"}, {kAll, "All"}, {"intercept", "Intercept"}};
  return label_or(name, words.contains(name) ? words.at(name) : name);
}

std::string Wording::key(const std::string& swept) const {
  const auto [words, sign] = words_of_key(swept);
  return label_or(swept, sign.empty() ? words : words + " " + sign);
}

std::string Wording::symbol(const std::string& swept) const {
  const auto [words, sign] = words_of_key(swept);
  return label_or(swept, sign.empty() ? uncapitalised(words) : sign);
}

std::string Wording::value(const std::string& swept_value) const {
  return label_or(swept_value, swept_value);
}

std::string Wording::cell(const CellOutline& cell, const Indices& without_keys) const {
  std::vector<std::string> parts;
  if (!setting(cell.setting).empty()) parts.push_back(setting(cell.setting));
  for (Index k = 0; k < std::ssize(cell.swept); ++k) {
    if (!contains(without_keys, k))
      parts.push_back(symbol(outline_->swept_keys[k]) + " = " + value(cell.swept[k]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string Wording::cell_for(const std::vector<std::string>& labels, std::size_t cell) const {
  return this->cell(outline_->cells[cell], idle_keys(*summary_, cell, labels));
}

std::string Wording::measure(const Headline& headline) const {
  const Measure measure = measure_named(headline.measure);
  std::string words =
      measure->key.empty() ? field_words(headline.measure) : std::string(measure->label);
  if (measure->key == "rejection" && always_null_.contains(headline.term))
    words = always_null_.at(headline.term) ? "Size" : "Power";
  if (headline.term == kSignals && measure->key == "fwer_selection")
    words = "Power after adjustment";
  if (headline.term == kSignals && measure->key == "discovered")
    words = "Share of signals discovered";
  if (measure->parameter == MeasureParameter::flag)
    words += " " + replace_all(headline.measure.substr(5), "_", " ");
  if (!std::isnan(measure.level)) words += fmt::format(" at {}", measure.level);
  return label_or(headline.measure, words);
}

std::string Wording::headline(const Headline& headline) const {
  const std::string_view kind = measure_named(headline.measure)->key;
  const bool tests = kind == "rejection" || kind == "size_adjusted_power";
  const bool usual_group = headline.term == kSignals || headline.term == kNoise;
  const bool implied =
      headline.term == kAll || kind == "containment" ||
      (usual_group && tests && !outline_->settings.report.labels.contains(headline.measure)) ||
      (headline.term == kSignals && (kind == "fwer_selection" || kind == "discovered"));
  if (implied) return measure(headline);
  return measure(headline) + (tests ? " for " : " of ") +
         (usual_group ? uncapitalised(term(headline.term)) : term(headline.term));
}

}  // namespace hdsim
