#pragma once

#include <string>
#include <string_view>

namespace hdsim {

/// The packages with which escaped text prints best.
std::string_view latex_text_preamble();

/// Defines \unichar, which escaped text may use.
std::string_view latex_text_commands();

/// The character that a command such as \beta prints, or 0 if it is none that escape_latex writes.
char32_t symbol_of_command(std::string_view command);

/// UTF-8 text as LaTeX that prints it. A character that the fonts lack prints as its code point.
std::string escape_latex(std::string_view text);

}  // namespace hdsim
