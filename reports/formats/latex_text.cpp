#include "reports/formats/latex_text.h"

#include <array>
#include <bit>
#include <map>

#include <fmt/format.h>

#include "reports/formats/document.h"

namespace hdsim {
namespace {

// T1 has the letters of Europe's Latin alphabets, which LaTeX's default encoding lacks.
constexpr std::string_view kTextPreamble = R"(\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\fi
)";

// Only pdfTeX, which reads bytes, lacks \Umathcode.
constexpr std::string_view kTextCommands = R"(\ifcsname Umathcode\endcsname
  \protected\def\unichar#1#2{\iffontchar\font"#1 #2\else[U+#1]\fi}
\else
  \protected\def\unichar#1#2{\ifcsname u8:\detokenize{#2}\endcsname#2\else[U+#1]\fi}
\fi
)";

// From U+0391 and U+03B1. TeX has no commands for those that look like Latin letters.
constexpr std::array<std::string_view, 25> kGreekCapitals = {
    "\\mathrm{A}", "\\mathrm{B}", "\\Gamma",     "\\Delta",     "\\mathrm{E}",
    "\\mathrm{Z}", "\\mathrm{H}", "\\Theta",     "\\mathrm{I}", "\\mathrm{K}",
    "\\Lambda",    "\\mathrm{M}", "\\mathrm{N}", "\\Xi",        "\\mathrm{O}",
    "\\Pi",        "\\mathrm{P}", "\\Sigma",     "\\Sigma",     "\\mathrm{T}",
    "\\Upsilon",   "\\Phi",       "\\mathrm{X}", "\\Psi",       "\\Omega"};
constexpr std::array<std::string_view, 25> kGreekLetters = {
    "\\alpha",  "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
    "\\theta",  "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
    "o",        "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
    "\\varphi", "\\chi",  "\\psi",   "\\omega"};

// Empty for a character that is no mathematical symbol.
std::string math_command(char32_t code) {
  static const std::map<char32_t, std::string_view> symbols = {{U'ϑ', "\\vartheta"},
                                                               {U'ϕ', "\\phi"},
                                                               {U'ϵ', "\\epsilon"},
                                                               {U'ℓ', "\\ell"},
                                                               {U'−', "-"},
                                                               {U'≤', "\\leq"},
                                                               {U'≥', "\\geq"},
                                                               {U'≠', "\\neq"},
                                                               {U'≈', "\\approx"},
                                                               {U'∼', "\\sim"},
                                                               {U'∞', "\\infty"},
                                                               {U'√', "\\surd"},
                                                               {U'∈', "\\in"},
                                                               {U'∑', "\\Sigma"},
                                                               {U'∆', "\\Delta"},
                                                               {U'∂', "\\partial"},
                                                               {U'≪', "\\ll"},
                                                               {U'≫', "\\gg"},
                                                               {U'↑', "\\uparrow"},
                                                               {U'↓', "\\downarrow"},
                                                               {U'†', "\\dagger"},
                                                               {U'‡', "\\ddagger"},
                                                               {U'↔', "\\leftrightarrow"},
                                                               {U'′', "{}'"},
                                                               {U'⁺', "{}^+"},
                                                               {U'⁻', "{}^-"},
                                                               {U'⁰', "{}^0"},
                                                               {U'∝', "\\propto"}};
  if (code >= U'Α' && code <= U'Ω') return std::string(kGreekCapitals.at(code - U'Α'));
  if (code >= U'α' && code <= U'ω') return std::string(kGreekLetters.at(code - U'α'));
  if (code >= U'₀' && code <= U'₉') return fmt::format("{{}}_{}", static_cast<int>(code - U'₀'));
  if (code >= U'⁴' && code <= U'⁹') return fmt::format("{{}}^{}", static_cast<int>(code - U'⁰'));
  return symbols.contains(code) ? std::string(symbols.at(code)) : "";
}

// Takes one character of several bytes from the front of `text`.
std::string take_wide_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  bool valid = lead >= 0xC2 && lead <= 0xF4 && length <= text.size();
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t k = 1; valid && k < length; ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    valid = (byte & 0xC0U) == 0x80U;
    code = code << 6U | (byte & 0x3FU);
  }
  const std::string_view bytes = text.substr(0, valid ? length : 1);
  text.remove_prefix(bytes.size());
  if (!valid) return "{[}U+FFFD]";
  const std::string math = math_command(code);
  return math.empty() ? fmt::format("\\unichar{{{:04X}}}{{{}}}", static_cast<unsigned>(code), bytes)
                      : fmt::format("\\ensuremath{{{}}}", math);
}

std::string escape_ascii(char letter) {
  static const std::map<char, std::string_view> commands = {
      {'\\', "\\textbackslash{}"},  {'~', "\\textasciitilde{}"},
      {'^', "\\textasciicircum{}"}, {'<', "\\textless{}"},
      {'>', "\\textgreater{}"},     {'|', "\\textbar{}"},
      {'"', "\\texttt{\"}"},        {'`', "\\`{}"}};
  if (commands.contains(letter)) return std::string(commands.at(letter));
  // After a row's end these would be read as its options.
  if (letter == '[' || letter == '*') return fmt::format("{{{}}}", letter);
  const bool special = std::string_view("&%$#_{}").find(letter) != std::string_view::npos;
  return fmt::format("{}{}", special ? "\\" : "", letter);
}

}  // namespace

std::string_view latex_text_preamble() { return kTextPreamble; }

std::string_view latex_text_commands() { return kTextCommands; }

char32_t symbol_of_command(std::string_view command) {
  for (char32_t code = U'Α'; code <= U'≫'; ++code) {
    if (math_command(code) == command) return code;
  }
  return 0;
}

std::string escape_latex(std::string_view text) {
  const std::string line = single_line(text);
  std::string out;
  for (std::string_view rest = line; !rest.empty();) {
    const char letter = rest[0];
    if (static_cast<unsigned char>(letter) >= 0x80) {
      out += take_wide_character(rest);
      continue;
    }
    out += escape_ascii(letter);
    rest.remove_prefix(1);
    // Doubled, these would be set as a dash or a quotation mark.
    if (rest.starts_with(letter) && (letter == '-' || letter == ',' || letter == '\''))
      out += "\\/";
  }
  return out;
}

}  // namespace hdsim
