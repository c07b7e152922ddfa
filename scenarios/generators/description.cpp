#include "scenarios/generators/description.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "methods/core/family_names.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

/// Puts one [data] table into words. Each key is taken out as it is described, and those that are
/// left are listed as they are, so that the paragraph leaves nothing out.
class DataDescriber {
 public:
  explicit DataDescriber(Value data, std::string origin = "") : origin_(std::move(origin)) {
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
    // Other data are not made by the usual model, so its defaults must not be claimed for them.
    if (!modelled_) found.back().clear();
    found.push_back(rest(""));
    if (!found.back().empty()) found.back().insert(0, "The design also had ");
    return found;
  }

 private:
  static std::string value_words(const Value& value) {
    if (!value.is(Value::Kind::list)) return value.plain();
    if (value.items.size() > 8) return fmt::format("{} given values", value.items.size());
    std::vector<std::string> items;
    for (const Value& item : value.items) items.push_back(item.plain());
    return listed(items);
  }

  std::string take(const std::string& key, const std::string& fallback = "") {
    const auto found = std::ranges::find(left_, key, &std::pair<std::string, Value>::first);
    if (found == left_.end()) return fallback;
    std::string words = value_words(found->second);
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
    const std::string test = phrase("test_n", ", and predictions were judged on {} new rows");
    const std::string groups = clusters();
    if (parts.empty()) return groups.empty() ? "" : "The rows were" + groups;
    return "Each data set had " + listed(parts) + (groups.empty() ? "" : "," + groups) + test;
  }

  std::string clusters() {
    if (const std::string column = take("clusters.column"); !column.empty())
      return fmt::format(
          " in the clusters of the column {}, which held a share of {} of the noise's variance",
          column, take("clusters.noise_share", "0.5"));
    const std::string count = take("clusters.count");
    if (count.empty()) return "";
    return fmt::format(
        " in {} clusters, which held a share of {} of each predictor's variance and {} of the "
        "noise's",
        count, take("clusters.x_share", "0.5"), take("clusters.noise_share", "0.5"));
  }

  std::vector<std::string> survival_times() {
    const std::string shape = take("shape", "1");
    const std::string share = take("censoring", "0");
    const std::string kind = take("censoring_kind", "exponential");
    const std::string grid = take("time_grid", "0");
    const std::string when = kind == "fixed"         ? "at one fixed time"
                             : kind == "uniform"     ? "at uniform times"
                             : kind == "exponential" ? "at random times"
                                                     : "at " + kind + " times";
    return {parse_number(shape) == 1 ? "a constant baseline hazard"
                                     : "a Weibull baseline hazard of shape " + shape,
            parse_number(share) == 0
                ? "no censoring"
                : fmt::format("an expected share of {} censored {}", share, when),
            parse_number(grid) == 0 ? "" : "times rounded down to multiples of " + grid};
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
    if (kind == "file") take("covariance.path");
    const std::string rho = phrase("covariance.rho", ", ρ = {}");
    return " with " + (kinds.contains(kind) ? kinds.at(kind) : kind + " covariance") + rho +
           details("covariance.");
  }

  std::string predictors() {
    for (const char* key : {"header", "decimal", "response", "event"}) take(key);
    const auto file_name = [](const std::string& path) {
      return std::filesystem::path(path).filename().string();
    };
    modelled_ = false;
    if (const std::string file = take("file"); !file.empty())
      return "The data were those of " + file_name(file);
    if (const std::string command = take("command"); !command.empty())
      return "The data came from the program " + command;
    if (const std::string name = take("generator"); !name.empty())
      return "The data came from " + (origin_.empty() ? "the generator " + name : origin_) +
             details("parameters.");
    modelled_ = true;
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
    std::string words = phrase("coefficients", "The first coefficients were {}, and any others 0");
    words += planted_coefficients();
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
    const std::string placement = take("coefficients.placement");
    words += placement == "random"     ? ", at random places"
             : placement == "adjacent" ? ", side by side"
                                       : "";
    words += phrase("coefficients.signs", ", with {} signs");
    if (take("coefficients.redraw") == "true") words += ", drawn afresh in each replicate";
    const std::string others = rest("coefficients.");
    if (count == "0") words = "The design had no signals";
    if (others.empty()) return words;
    return words.empty() ? "The coefficients had " + others : words + ", with " + others;
  }

  std::string response() {
    const std::string family = take("family", "gaussian");
    if (family == kGraphFamily) return "";
    const std::optional<Family> fitted = family_named(family);
    std::string words = "The response followed a ";
    words += take("link") == "probit" ? "probit model"
             : fitted                 ? std::string(words_of(*fitted).model) + " model"
             : family == "negative-binomial"
                 ? "negative binomial log-linear model, fitted as Poisson,"
                 : family + " model";
    std::vector<std::string> parts{
        phrase("intercept", "intercept {}"), phrase("prevalence", "prevalence {}"),
        phrase("mean_count", "mean count {}"), phrase("size", "size {}")};
    if (fitted == Family::cox && modelled_) parts = survival_times();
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
  std::string origin_;
  bool modelled_ = true;
};

}  // namespace

std::vector<std::string> describe_data(Value table, const GeneratorDetails& details) {
  for (const std::string& key : details.technical_keys) table.erase(key);
  return DataDescriber(std::move(table), details.origin).clauses();
}

}  // namespace hdsim
