#pragma once

// Small string functions. None depends on the locale.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hdsim {

/// Without the spaces around it, no-break spaces included.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

/// The trimmed, non-empty parts.
std::vector<std::string> split(std::string_view text, char separator);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& items, std::string_view last = "and");

/// At most `length` bytes and "...", cut between characters.
std::string shortened(std::string_view text, std::size_t length);

/// The number, if that is all the text holds.
std::optional<double> parse_number(std::string_view text);

/// One word of a POSIX shell, whatever it holds.
std::string shell_word(std::string_view text);

}  // namespace hdsim
