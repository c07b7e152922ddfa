#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/types.h"

namespace hdsim {

/// All the words that name one family.
struct FamilyWords {
  /// As options and files spell it.
  std::string_view name;
  /// As in "it needs a Gaussian response".
  std::string_view proper_name;
  /// As in "a binary response".
  std::string_view response;
  /// As in "a logistic model".
  std::string_view model;
};

/// What options call data that have no response.
inline constexpr std::string_view kGraphFamily = "gaussian-graphical";

FamilyWords words_of(Family family);
inline std::string_view family_name(Family family) { return words_of(family).name; }
std::optional<Family> family_named(std::string_view name);
/// In the order of the enumeration.
std::vector<std::string> family_names();

}  // namespace hdsim
