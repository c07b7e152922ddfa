#include "scenarios/files/suspicions.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>
#include <span>

#include <fmt/format.h>

#include "scenarios/files/header_row.h"
#include "scenarios/files/method_columns.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// With fewer rows, anything can happen by chance.
constexpr Index kLeastJudgedRows = 10;
// Among this many columns, some look odd by chance, so the file as a whole must agree.
constexpr Index kManyColumns = 100;

/// A predictor or the response, with what one pass over it tells.
struct Variable {
  Variable(const double* start, Index n, const std::string& title, bool response)
      : values(start, n),
        name(&title),
        is_response(response),
        low(values.minCoeff()),
        high(values.maxCoeff()),
        mean(values.mean()),
        squares((values - mean).square().sum()) {}

  [[nodiscard]] bool whole() const { return (values == values.floor()).all(); }
  [[nodiscard]] Index row_of(double value) const { return position_of(values, value); }

  Eigen::Map<const Eigen::ArrayXd> values;
  const std::string* name;
  bool is_response;
  double low, high, mean, squares;
};

std::string cell_words(const Variable& variable, Index row, const DataOrigin& origin) {
  return fmt::format("{}, column '{}'",
                     variable.is_response ? origin.response_row(row) : origin.row(row),
                     *variable.name);
}

bool stands_apart_as_code(const Variable& variable, double code, bool is_count) {
  constexpr std::array<double, 22> kCodes = {
      -9,   -99,  -999, -9999, -99999, -999999, -99.9, -999.9, -77,   -88, -777,
      -888, -998, 9,    99,    999,    9999,    99999, 999999, 999.9, 888, 998};
  if (!contains(kCodes, code)) return false;
  const auto is_code = variable.values == code;
  const double low = is_code.select(kInfinity, variable.values).minCoeff();
  const double high = is_code.select(-kInfinity, variable.values).maxCoeff();
  if (!(low < high)) return false;
  if (code < 0) return code < low && (low >= 0 || low - code > high - low);
  const double gap = (code - high) / (high - low);
  if (is_code.count() == 1) return code > 9 && !is_count && gap > 3;
  return gap > (code == 9 ? 2 : 1);
}

// Returns the variables that hold such a code.
std::vector<bool> warn_of_missing_codes(const std::vector<Variable>& variables, const Dataset& data,
                                        const DataOrigin& origin, std::vector<std::string>& notes) {
  std::map<double, bool> ordinary;
  const auto is_ordinary = [&](double code) {
    if (data.column_count() < kManyColumns) return false;
    const auto [entry, is_new] = ordinary.try_emplace(code);
    if (is_new) {
      Index equal = 0;
      Index close = 0;
      for (const Variable& variable : std::span(variables).first(data.column_count())) {
        equal += (variable.values == code).count();
        close += ((variable.values - code).abs() <= 3).count();
      }
      entry->second = close - equal > equal;
    }
    return entry->second;
  };
  std::vector<bool> coded(variables.size());
  std::map<double, Indices> holders;
  for (Index j = 0; j < std::ssize(variables); ++j) {
    const Variable& variable = variables[j];
    for (const double code : {variable.low, variable.high}) {
      if (!stands_apart_as_code(variable, code,
                                variable.is_response && (data.family == Family::poisson ||
                                                         data.family == Family::cox)) ||
          (!variable.is_response && is_ordinary(code)))
        continue;
      holders[code].push_back(j);
      coded[j] = true;
    }
  }
  for (const auto& [code, columns] : holders) {
    const Variable& first = variables[columns[0]];
    notes.push_back(
        Note::warning(
            fmt::format(
                "{0}: {1} lies apart from the column's other values ({2} such cells{3}). If it "
                "stands for a missing value, pass ‹missing› {1} ‹drop_missing›",
                cell_words(first, first.row_of(code), origin), code, (first.values == code).count(),
                columns.size() > 1
                    ? fmt::format(", and more in {} other columns", columns.size() - 1)
                    : ""))
            .line());
  }
  return coded;
}

struct Outlier {
  const Variable* variable;
  Index row;
  double distance;  ///< In standard deviations of the other values.
};

// One or two values that are far from the rest, and not just the end of a long tail.
std::optional<Outlier> find_outlier(const Variable& variable) {
  const Index n = variable.values.size();
  const double reach = std::max(variable.high - variable.mean, variable.mean - variable.low);
  // Such a value holds at least this share of the squares, which spares most columns the sort.
  const double share = std::max(0.25, 85 / static_cast<double>(n + 200));
  if (reach * reach <= share * variable.squares) return std::nullopt;
  std::vector<double> sorted(variable.values.begin(), variable.values.end());
  std::sort(sorted.begin(), sorted.end());
  // A rare variant or an indicator is mostly one value, and rightly so.
  if (sorted[n / 4] == sorted[3 * n / 4]) return std::nullopt;
  const double median = sorted[n / 2];
  std::sort(sorted.begin(), sorted.end(),
            [&](double a, double b) { return std::abs(a - median) < std::abs(b - median); });
  for (const Index rest : {n - 1, n - 2}) {
    const Eigen::Map<const Eigen::ArrayXd> others(sorted.data(), rest);
    const double sd =
        std::sqrt((others - others.mean()).square().sum() / static_cast<double>(rest - 1));
    const double least = std::abs(sorted[rest] - median);
    if (least > (n < 30 ? 20 : 10) * sd && least > 3 * std::abs(sorted[rest - 1] - median)) {
      return Outlier{&variable, variable.row_of(sorted.back()),
                     std::abs(sorted.back() - others.mean()) / sd};
    }
  }
  return std::nullopt;
}

void warn_of_outliers(const std::vector<Variable>& variables, const std::vector<bool>& passed_over,
                      const DataOrigin& origin, std::vector<std::string>& notes) {
  std::vector<Outlier> outliers;
  std::map<Index, Index> in_row;
  for (std::size_t j = 0; j < variables.size(); ++j) {
    if (const std::optional<Outlier> found =
            passed_over[j] ? std::nullopt : find_outlier(variables[j])) {
      outliers.push_back(*found);
      ++in_row[found->row];
    }
  }
  if (outliers.empty()) return;
  const auto rank = [&](const Outlier& outlier) {
    return std::tuple(outlier.variable->is_response, in_row[outlier.row], outlier.distance);
  };
  const Outlier& worst = *std::max_element(outliers.begin(), outliers.end(),
                                           [&](auto& a, auto& b) { return rank(a) < rank(b); });
  const Index others = in_row[worst.row] - 1;
  // Lone high values in a few of many columns are the nature of expression data.
  const bool stands_out =
      2 * (others + 1) >= std::ssize(outliers) &&
      (worst.distance > 30 || (others >= 2 && 100 * others >= std::ssize(variables)));
  if (std::ssize(variables) >= kManyColumns && !worst.variable->is_response && !stands_out) return;
  notes.push_back(
      Note::warning(
          fmt::format(
              "{}: {} is an outlier, {:.0f} standard deviations from the column's other values{}. "
              "One such row can decide the result: correct it, delete the row, or transform the "
              "column",
              cell_words(*worst.variable, worst.row, origin), worst.variable->values[worst.row],
              worst.distance,
              others > 0 ? fmt::format(", and the row is as far out in {} more columns", others)
                         : ""))
          .line());
}

bool looks_like_identifier(const Variable& variable) {
  const auto& values = variable.values;
  const Index n = values.size();
  if (values[0] != std::floor(values[0]) ||
      variable.high - variable.low < static_cast<double>(n) / 4)
    return false;
  if (values[1] - values[0] == 1 && (values.tail(n - 1) - values.head(n - 1) == 1).all()) {
    constexpr std::array<std::string_view, 8> kTrends = {"time", "t",   "year", "month",
                                                         "week", "day", "age",  "dose"};
    return !contains(kTrends, lower_case(*variable.name));
  }
  return is_identifier_name(*variable.name) && variable.whole();
}

void warn_of_units(const std::vector<Variable>& variables, const std::string& source,
                   std::vector<std::string>& notes) {
  constexpr double kLargeRatio = 10;
  std::vector<const Variable*> varying;
  for (const Variable& variable : variables) {
    if (variable.low < variable.high) varying.push_back(&variable);
  }
  if (varying.size() < 2) return;
  std::sort(varying.begin(), varying.end(),
            [](const Variable* a, const Variable* b) { return a->squares < b->squares; });
  const double middle = varying[(varying.size() - 1) / 2]->squares;
  const double above = std::sqrt(varying.back()->squares / middle);
  const double below = std::sqrt(middle / varying.front()->squares);
  if (std::max(above, below) < kLargeRatio) return;
  notes.push_back(
      Note::warning(
          fmt::format(
              "{}, column '{}': its standard deviation is {:.0f} times {} than the median "
              "column's, and this graph depends on the columns' units; ‹scale› gives all the same",
              source, *(above >= below ? varying.back() : varying.front())->name,
              std::max(above, below), above >= below ? "larger" : "smaller"))
          .line());
}

// A status or a time of entry among the predictors fits well, and means nothing.
void warn_of_survival_columns(const std::vector<Variable>& predictors, const Dataset& data,
                              const DataOrigin& origin, const DataFileOptions& options,
                              std::vector<std::string>& notes) {
  constexpr auto kStatuses = std::to_array<std::string_view>(
      {"status", "event", "death", "dead", "died", "censored", "censor", "cens"});
  constexpr auto kEntries = std::to_array<std::string_view>(
      {"start", "tstart", "entry", "enter", "entry_time", "start_time"});
  const bool survival = data.family == Family::cox;
  if (data.y.size() == 0 || data.y.minCoeff() < 0) return;
  const auto warn = [&](const Variable& variable, const std::string& text) {
    notes.push_back(
        Note::warning(fmt::format("{}, column '{}' {}", origin.source, *variable.name, text))
            .line());
  };
  for (const Variable& variable : predictors) {
    const std::string name = lower_case(*variable.name);
    if (survival && contains(kEntries, name) && variable.high > 0 &&
        (variable.values <= data.y.array()).all()) {
      warn(variable,
           "looks like a time of entry, but is fitted as a predictor. Late entry is not supported: "
           "every row counts as at risk from time 0");
    } else if (survival && variable.low < variable.high &&
               ((variable.values == data.y.array()).all() ||
                (variable.values == data.events.array()).all() ||
                (variable.values == 1 - data.events.array()).all())) {
      warn(variable,
           fmt::format(
               "repeats the time or the status, but is fitted as a predictor; pass ‹drop› {}",
               shell_word(*variable.name)));
    } else if (data.family == Family::gaussian && !options.family && contains(kStatuses, name) &&
               variable.high - variable.low == 1 && variable.whole() &&
               lower_case(origin.response_name).find("time") != std::string::npos) {
      warn(variable, fmt::format("looks like the status of survival times, but is fitted as a "
                                 "predictor. If it is, pass ‹event› {}; if not, ‹family› gaussian",
                                 shell_word(*variable.name)));
    }
  }
}

}  // namespace

bool is_symmetric_table(const Matrix& values) {
  if (values.rows() != values.cols()) return false;
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (!(std::abs(values(i, j) - values(j, i)) <= 1e-6 * std::abs(values(i, j)))) return false;
    }
  }
  return !values.isDiagonal();
}

std::string symmetric_table_warning(const std::string& source) {
  return Note::warning(fmt::format("{} is square and symmetric, like a correlation or covariance "
                                   "matrix, but each row "
                                   "is read as one observation. Pass the observations themselves; "
                                   "a study can simulate from a "
                                   "matrix with kind = \"file\"",
                                   source))
      .line();
}

void warn_of_suspicious_data(const Dataset& data, const DataOrigin& origin,
                             const DataFileOptions& options, std::vector<std::string>& notes) {
  const Index n = data.rows();
  if (n < kLeastJudgedRows) return;
  std::vector<Variable> variables;
  variables.reserve(data.names.size() + 1);
  const SharedColumns x = data.predictors();
  std::deque<Vector> decoded;
  for (Index j = 0; j < x->count(); ++j) {
    const double* values =
        x->stored(j) != nullptr ? x->stored(j) : decoded.emplace_back(x->column(j)).data();
    variables.emplace_back(values, n, data.names[j], false);
  }
  if (!options.scale && depends_on_units(options.methods))
    warn_of_units(variables, origin.source, notes);
  MethodColumns used = find_method_columns(options.methods, data.names);
  for (const Index j : used.numbered) used.named[j] = true;
  for (std::size_t j = 0; j < variables.size(); ++j) {
    if (used.named[j] || !looks_like_identifier(variables[j])) continue;
    notes.push_back(
        Note::warning(
            fmt::format(
                "{0}, column '{1}' looks like an identifier or a row number, but is fitted as a "
                "predictor; if it is one, pass ‹row_names› {2} or ‹drop› {2}",
                origin.source, data.names[j], shell_word(data.names[j])))
            .line());
    break;
  }
  warn_of_survival_columns(variables, data, origin, options, notes);
  // Only the order of survival times matters, so a long one is no more an outlier than a large
  // count.
  bool counts = data.family == Family::poisson || data.family == Family::cox;
  if (data.y.size() > 0 && data.family != Family::binomial) {
    const Variable& y = variables.emplace_back(data.y.data(), n, origin.response_name, true);
    if (!options.family && data.family != Family::cox && y.low >= 0 && y.whole()) {
      counts = true;
      notes.push_back(
          Note::warning(
              fmt::format(
                  "the response '{}' holds only whole numbers, from {} to {}, and is fitted as "
                  "Gaussian. If they are counts, pass ‹family› poisson; if not, ‹family› gaussian",
                  *y.name, y.low, y.high))
              .line());
    }
  }
  std::vector<bool> passed_over = warn_of_missing_codes(variables, data, origin, notes);
  // A large count or exposure is what a Poisson model expects.
  for (std::size_t j = 0; j < variables.size(); ++j) {
    if (variables[j].is_response ? counts : used.offset[j] || used.of_rows[j])
      passed_over[j] = true;
  }
  warn_of_outliers(variables, passed_over, origin, notes);
}

}  // namespace hdsim
