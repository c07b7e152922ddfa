#pragma once

// Text in which a user has put formulas in TeX between dollar signs.

#include <string>
#include <string_view>
#include <vector>

namespace hdsim {

/// The text with each formula as near as Unicode comes, such as "β₁" for "$\beta_1$".
std::string plain_math(std::string_view text);

/// Carries formulas past the wrapping and escaping of text, as characters that no font has.
class HiddenMath {
 public:
  /// Each formula becomes one word, about as long as it will print.
  std::string hide(std::string_view text);
  /// Takes LaTeX that was made of such text.
  [[nodiscard]] std::string restore(std::string latex) const;

 private:
  std::vector<std::string> formulas_;
};

}  // namespace hdsim
