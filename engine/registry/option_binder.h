#pragma once

// An option is declared once, by a call that binds its key to the member that holds it. The same
// calls describe the option, with that member's initial value as its default, and read it.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/registry/method.h"
#include "support/values/options.h"

namespace hdsim {

enum class OptionRole {
  statistical,
  /// Says where or how the work is done. Reports leave such an option out.
  technical,
  /// A technical switch that saves work where every replicate has the same predictors.
  for_fixed_predictors,
};

struct OptionHelp {
  std::string_view meaning;
  /// The default in words, where the member's initial value does not say it.
  std::string_view fallback{};
  /// A column that a fit's table has only when this option is given.
  std::optional<Field> adds_column{};
  OptionRole role = OptionRole::statistical;
};

enum class OptionType { number, integer, boolean, text, choice, columns, hypotheses, other };

struct OptionDescription {
  std::string key{};
  OptionType type = OptionType::other;
  /// What may be given, in words.
  std::string allowed{};
  std::string fallback{};
  std::string meaning{};
  std::optional<Field> adds_column{};
  OptionRole role = OptionRole::statistical;
};

class OptionBinder {
 public:
  /// Only describes.
  OptionBinder() = default;
  /// Also reads `table`, and throws InputError for a value that is not allowed.
  OptionBinder(Options& table, const MethodContext& context) : table_(&table), context_(&context) {}

  void number(std::string_view key, double& value, Range range, const OptionHelp& help);
  void number(std::string_view key, std::optional<double>& value, Range range,
              const OptionHelp& help);
  void integer(std::string_view key, Index& value, Index low, Index high, const OptionHelp& help);
  void integer(std::string_view key, std::optional<Index>& value, Index low, Index high,
               const OptionHelp& help);
  void boolean(std::string_view key, bool& value, const OptionHelp& help);
  void text(std::string_view key, std::string& value, const OptionHelp& help);
  void columns(std::string_view key, Indices& value, const OptionHelp& help);
  /// Text, several joined by ';', a list, or a table from labels to text.
  void hypotheses(std::string_view key, std::vector<Hypothesis>& value, const OptionHelp& help);

  template <typename Choice>
  void choice(std::string_view key, Choice& value,
              const std::vector<std::pair<std::string_view, Choice>>& choices,
              const OptionHelp& help) {
    std::vector<std::string> words;
    std::string fallback;
    for (const auto& [word, meant] : choices) {
      words.emplace_back(word);
      if (meant == value) fallback = word;
    }
    if (const std::optional<Index> position = word_among(key, words, fallback, help))
      value = choices[*position].second;
  }

  using Reader = std::function<void(Options&, const MethodContext&)>;

  /// For a value of any other form. `read` is called only if the key is given.
  void custom(std::string_view key, OptionType type, std::string allowed, const OptionHelp& help,
              const Reader& read);

  /// A rule that joins several options, or an option and the data. It is applied only in reading.
  void check(const Reader& rule);

  [[nodiscard]] const std::vector<OptionDescription>& descriptions() const { return descriptions_; }
  /// The hypotheses that were read, so that a study can tell whether each is true.
  [[nodiscard]] const std::vector<Hypothesis>& hypotheses_read() const { return hypotheses_; }

 private:
  /// Returns whether the key is there to be read.
  bool declare(std::string_view key, OptionType type, std::string allowed, std::string fallback,
               const OptionHelp& help);
  std::optional<Index> word_among(std::string_view key, const std::vector<std::string>& words,
                                  std::string fallback, const OptionHelp& help);

  Options* table_ = nullptr;
  const MethodContext* context_ = nullptr;
  std::vector<OptionDescription> descriptions_;
  std::vector<Hypothesis> hypotheses_;
};

}  // namespace hdsim
