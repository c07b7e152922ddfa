#pragma once

// The words that a report uses in place of keys. A study's own labels come first.

#include <map>
#include <string>
#include <vector>

#include "reports/study/headline.h"
#include "support/values/text.h"

namespace hdsim {

/// For the middle of a sentence. A name in capitals stays as it is.
std::string uncapitalised(std::string words);

/// Such as "Standard error" for "se". Any other name stays as it is.
std::string field_words(const std::string& name);

class Wording {
 public:
  explicit Wording(const Summary& summary);

  [[nodiscard]] std::string method(const std::string& label) const;
  [[nodiscard]] std::string setting(const std::string& name) const;
  [[nodiscard]] std::string term(const std::string& name) const;
  /// Such as "Correlation ρ", and "ρ".
  [[nodiscard]] std::string key(const std::string& swept) const;
  [[nodiscard]] std::string symbol(const std::string& swept) const;
  [[nodiscard]] std::string value(const std::string& swept_value) const;
  /// Such as "AR(1), n = 100". Empty for a study's only cell. Some swept keys may be left out.
  [[nodiscard]] std::string cell(const CellOutline& cell, const Indices& without_keys = {}) const;
  /// The same without the swept keys that make no difference to these methods.
  [[nodiscard]] std::string cell_for(const std::vector<std::string>& labels,
                                     std::size_t cell) const;
  /// A rejection rate is a size or a power, according to its term.
  [[nodiscard]] std::string measure(const Headline& headline) const;
  /// The measure with its term, such as "Coverage of signals".
  [[nodiscard]] std::string headline(const Headline& headline) const;

 private:
  [[nodiscard]] std::string label_or(const std::string& name, std::string usual) const;

  const Summary* summary_;
  const Outline* outline_;
  std::map<std::string, std::string> titles_;
  /// Whether a tested term's null hypothesis holds in every cell.
  std::map<std::string, bool> always_null_;
};

}  // namespace hdsim
