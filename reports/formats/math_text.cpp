#include "reports/formats/math_text.h"

#include <array>
#include <cctype>
#include <functional>

#include "reports/formats/fitting.h"
#include "reports/formats/latex_text.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// These lie in Unicode's area for private use.
constexpr char32_t kFirstFormula = 0xE000;
constexpr char32_t kPadding = 0xF8FF;

// It serves the characters from U+0080 to U+FFFF.
std::string utf8_of(char32_t code) {
  const auto byte = [](char32_t bits) { return static_cast<char>(bits); };
  if (code < 0x800) return {byte(0xC0U | code >> 6U), byte(0x80U | (code & 0x3FU))};
  return {byte(0xE0U | code >> 12U), byte(0x80U | (code >> 6U & 0x3FU)),
          byte(0x80U | (code & 0x3FU))};
}

// A dollar sign without a partner stays as it is.
std::string with_formulas(std::string_view text,
                          const std::function<std::string(std::string_view)>& replace) {
  std::string out;
  for (std::size_t open = text.find('$'); open != std::string_view::npos; open = text.find('$')) {
    const std::size_t close = text.find('$', open + 1);
    if (close == std::string_view::npos) break;
    out.append(text.substr(0, open)).append(replace(text.substr(open + 1, close - open - 1)));
    text.remove_prefix(close + 1);
  }
  return out.append(text);
}

std::string plain_command(std::string_view command) {
  constexpr auto kOnlyStyle = std::to_array<std::string_view>(
      {"\\hat", "\\widehat", "\\tilde", "\\bar", "\\mathrm", "\\mathbf", "\\mathit", "\\mathcal",
       "\\mbox", "\\textrm", "\\left", "\\right", "\\,", "\\;", "\\!"});
  if (contains(kOnlyStyle, command)) return "";
  const char32_t symbol = symbol_of_command(command);
  return symbol != 0 ? utf8_of(symbol) : command == "\\|" ? "‖" : std::string(command.substr(1));
}

std::string plain_formula(std::string_view formula) {
  const auto is_digit = [&](std::size_t k) {
    return k < formula.size() && formula[k] >= '0' && formula[k] <= '9';
  };
  std::string out;
  for (std::size_t k = 0; k < formula.size(); ++k) {
    if (formula[k] == '\\' && k + 1 < formula.size()) {
      std::size_t end = k + 1;
      while (end < formula.size() && std::isalpha(static_cast<unsigned char>(formula[end])) != 0)
        ++end;
      end = std::max(end, k + 2);
      out += plain_command(formula.substr(k, end - k));
      k = end - 1;
    } else if (formula[k] == '_' && is_digit(k + 1)) {
      out += utf8_of(U'₀' + formula[++k] - '0');
    } else if (formula.substr(k, 2) == "^2") {
      out += "²";
      ++k;
    } else if (formula[k] != '{' && formula[k] != '}') {
      out += formula[k];
    }
  }
  return out;
}

}  // namespace

std::string plain_math(std::string_view text) { return with_formulas(text, plain_formula); }

std::string HiddenMath::hide(std::string_view text) {
  return with_formulas(text, [&](std::string_view formula) {
    if (!contains(formulas_, formula)) formulas_.emplace_back(formula);
    std::string word = utf8_of(kFirstFormula + position_of(formulas_, formula));
    for (std::size_t k = character_count(plain_formula(formula)); k > 1; --k)
      word += utf8_of(kPadding);
    return word;
  });
}

std::string HiddenMath::restore(std::string latex) const {
  for (std::size_t k = 0; k < formulas_.size(); ++k)
    latex = replace_all(latex, escape_latex(utf8_of(kFirstFormula + k)), "$" + formulas_[k] + "$");
  return formulas_.empty() ? latex : replace_all(latex, escape_latex(utf8_of(kPadding)), "");
}

}  // namespace hdsim
