#include "engine/registry/option_binder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/errors.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string whole_numbers(Index low, Index high) {
  return fmt::format("a whole number from {} to {}", low, high);
}

std::vector<std::pair<std::string, std::string>> labelled_texts(Options& options,
                                                                std::string_view key) {
  std::vector<std::pair<std::string, std::string>> labelled;
  for (const Value& item : options.list(key)) {
    if (item.is(Value::Kind::table)) {
      for (std::size_t k = 0; k < item.keys.size(); ++k)
        labelled.emplace_back(item.keys[k], item.items[k].plain());
    } else {
      const std::vector<std::string> texts = split(item.plain(), ';');
      if (texts.empty()) options.fail(key, "it is empty");
      for (const std::string& text : texts) labelled.emplace_back(text, text);
    }
  }
  return labelled;
}

}  // namespace

bool OptionBinder::declare(std::string_view key, OptionType type, std::string allowed,
                           std::string fallback, const OptionHelp& help) {
  if (table_ != nullptr) return table_->find(key) != nullptr;
  descriptions_.push_back(
      {.key = std::string(key),
       .type = type,
       .allowed = std::move(allowed),
       .fallback = help.fallback.empty() ? std::move(fallback) : std::string(help.fallback),
       .meaning = std::string(help.meaning),
       .adds_column = help.adds_column,
       .role = help.role});
  return false;
}

void OptionBinder::number(std::string_view key, double& value, Range range,
                          const OptionHelp& help) {
  if (declare(key, OptionType::number, range.words(), fmt::format("{}", value), help))
    value = *table_->number(key, range);
}

void OptionBinder::number(std::string_view key, std::optional<double>& value, Range range,
                          const OptionHelp& help) {
  if (declare(key, OptionType::number, range.words(), "none", help))
    value = table_->number(key, range);
}

void OptionBinder::integer(std::string_view key, Index& value, Index low, Index high,
                           const OptionHelp& help) {
  if (declare(key, OptionType::integer, whole_numbers(low, high), std::to_string(value), help))
    value = *table_->integer(key, low, high);
}

void OptionBinder::integer(std::string_view key, std::optional<Index>& value, Index low, Index high,
                           const OptionHelp& help) {
  if (declare(key, OptionType::integer, whole_numbers(low, high), "none", help))
    value = table_->integer(key, low, high);
}

void OptionBinder::boolean(std::string_view key, bool& value, const OptionHelp& help) {
  if (declare(key, OptionType::boolean, "true or false", value ? "true" : "false", help))
    value = *table_->boolean(key);
}

void OptionBinder::text(std::string_view key, std::string& value, const OptionHelp& help) {
  if (declare(key, OptionType::text, "text", value, help)) value = *table_->text(key);
}

void OptionBinder::columns(std::string_view key, Indices& value, const OptionHelp& help) {
  if (declare(key, OptionType::columns, "columns, by name or number", "none", help))
    value = table_->columns(key, context_->shape.names);
}

void OptionBinder::hypotheses(std::string_view key, std::vector<Hypothesis>& value,
                              const OptionHelp& help) {
  if (!declare(key, OptionType::hypotheses, "equations, such as x1-x2=0", "none", help)) return;
  std::vector<std::string> labels;
  for (const auto& [label, text] : labelled_texts(*table_, key)) {
    if (contains(labels, label)) table_->fail(key, "'" + label + "' is given twice");
    labels.push_back(label);
    try {
      value.push_back(parse_hypothesis(text, context_->shape.names));
    } catch (const InputError& error) {
      table_->fail(key, error.what());
    }
    value.back().label = label;
  }
  hypotheses_ = value;
}

std::optional<Index> OptionBinder::word_among(std::string_view key,
                                              const std::vector<std::string>& words,
                                              std::string fallback, const OptionHelp& help) {
  if (!declare(key, OptionType::choice, fmt::format("{}", fmt::join(words, ", ")),
               std::move(fallback), help))
    return std::nullopt;
  return table_->word(key, words);
}

void OptionBinder::custom(std::string_view key, OptionType type, std::string allowed,
                          const OptionHelp& help, const Reader& read) {
  if (declare(key, type, std::move(allowed), "none", help)) read(*table_, *context_);
}

void OptionBinder::check(const Reader& rule) {
  if (table_ != nullptr) rule(*table_, *context_);
}

}  // namespace hdsim
