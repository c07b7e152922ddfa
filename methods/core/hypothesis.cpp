#include "methods/core/hypothesis.h"

#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>

#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr std::string_view kOperators = "+-=,* \t";
constexpr Index kConstantTerm = -1;

/// Coefficients by column, with the constant under kConstantTerm.
using LinearForm = std::map<Index, double>;

class HypothesisParser {
 public:
  HypothesisParser(std::string_view text, const std::vector<std::string>& names)
      : text_(text), rest_(text), names_(&names) {}

  /// Each equation as a form that equals zero.
  std::vector<LinearForm> equations() {
    std::vector<LinearForm> found;
    do {
      LinearForm left = side();
      if (!take('=')) fail("expected '='");
      do {
        const LinearForm right = side();
        for (const auto& [column, value] : right) left[column] -= value;
        found.push_back(left);
        left = right;
      } while (take('='));
    } while (take(','));
    if (!rest_.empty()) fail("expected ',' or the end");
    return found;
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const {
    refuse("hypothesis '{}': {} at character {} (write it like x1=0, x1-x2=0 or x1=1,x2=0)", text_,
           problem, text_.size() - rest_.size() + 1);
  }

  void skip_spaces() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
  }

  bool take(char symbol) {
    skip_spaces();
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::optional<double> number() {
    skip_spaces();
    if (rest_.empty() ||
        (std::isdigit(static_cast<unsigned char>(rest_[0])) == 0 && rest_[0] != '.'))
      return std::nullopt;
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc() || value > 1e100) fail("the number cannot be used");
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  // Gene names hold signs and spaces, so the longest known name wins. A name that is itself a
  // number needs backticks, or "x1=1" would change meaning beside a column called 1.
  std::optional<Index> name() {
    if (take('`')) {
      const std::string_view quoted = rest_.substr(0, rest_.find('`'));
      if (quoted.size() == rest_.size()) fail("the backtick is never closed");
      if (!contains(*names_, quoted)) fail(fmt::format("there is no column '{}'", quoted));
      rest_.remove_prefix(quoted.size() + 1);
      return position_of(*names_, quoted);
    }
    std::optional<Index> best;
    std::size_t length = 0;
    for (Index j = 0; j < std::ssize(*names_); ++j) {
      const std::string& candidate = (*names_)[j];
      if (candidate.size() <= length || !rest_.starts_with(candidate)) continue;
      if (candidate.find_first_not_of("0123456789.") == std::string::npos) continue;
      if (candidate.size() < rest_.size() && !contains(kOperators, rest_[candidate.size()]))
        continue;
      best = j;
      length = candidate.size();
    }
    rest_.remove_prefix(length);
    return best;
  }

  void add_term(double sign, LinearForm& form) {
    std::optional<Index> column = name();
    if (column) {
      form[*column] += sign;
      return;
    }
    const std::optional<double> factor = number();
    const bool multiplied = factor && take('*');
    if (factor) column = name();
    if (!column && (!factor || multiplied)) {
      const std::string_view word = rest_.substr(0, rest_.find_first_of(kOperators));
      fail(word.empty() ? "expected a column or a number"
                        : fmt::format("there is no column '{}'", word));
    }
    form[column.value_or(kConstantTerm)] += sign * *factor;
  }

  LinearForm side() {
    LinearForm form;
    const bool negative = !take('+') && take('-');
    add_term(negative ? -1 : 1, form);
    while (true) {
      if (take('+')) {
        add_term(1, form);
      } else if (take('-')) {
        add_term(-1, form);
      } else {
        return form;
      }
    }
  }

  std::string_view text_;
  std::string_view rest_;
  const std::vector<std::string>* names_;
};

}  // namespace

Hypothesis parse_hypothesis(std::string_view text, const std::vector<std::string>& names) {
  const std::vector<LinearForm> equations = HypothesisParser(text, names).equations();
  Hypothesis hypothesis{.label = std::string(text)};
  for (const LinearForm& equation : equations) {
    for (const auto& [column, value] : equation) {
      if (column != kConstantTerm && value != 0 && !contains(hypothesis.columns, column))
        hypothesis.columns.push_back(column);
    }
  }
  const Index count = std::ssize(equations);
  const Index width = std::ssize(hypothesis.columns);
  require(width > 0, "hypothesis '{}' restricts no column", text);
  bool independent = count <= width;
  if (independent) {
    hypothesis.contrasts = Matrix::Zero(count, width);
    hypothesis.values = Vector::Zero(count);
    for (Index row = 0; row < count; ++row) {
      for (const auto& [column, value] : equations[row]) {
        if (value == 0) continue;
        if (column == kConstantTerm) {
          hypothesis.values[row] = -value;
        } else {
          hypothesis.contrasts(row, position_of(hypothesis.columns, column)) = value;
        }
      }
    }
    const Matrix transposed = hypothesis.contrasts.transpose();
    independent = InverseFactor::of(cross_product(transposed, transposed)).size() == count;
  }
  require(independent, "hypothesis '{}': an equation repeats or contradicts the others", text);
  return hypothesis;
}

}  // namespace hdsim
