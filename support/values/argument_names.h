#pragma once

// A message that tells the user what to pass writes the argument's name between marks, as in
// "pass ‹drop_missing›". Each front end then spells it in its own way.

#include <functional>
#include <string>
#include <string_view>

namespace hdsim {

using Spelling = std::function<std::string(const std::string& argument)>;

/// `text` with each marked name spelt. With no spelling, the name is put in backticks.
std::string respelled(std::string_view text, const Spelling& spelling);

}  // namespace hdsim
