#include "scenarios/files/method_columns.h"

#include <algorithm>
#include <unordered_map>

#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

bool names_labels(std::string_view option) { return option == "strata" || option == "cluster"; }

class ColumnMarker {
 public:
  explicit ColumnMarker(const std::vector<std::string>& names) : names_(&names) {
    for (std::vector<bool>* marks :
         {&found.named, &found.offset, &found.of_rows, &found.labels, &found.weights})
      marks->resize(names.size());
  }

  void mark_list(const Value& value, std::string_view option) {
    for (const std::string& key : value.keys) mark(key, option);
    if (value.is(Value::Kind::list)) {
      for (const Value& item : value.items) mark_list(item, option);
    } else if (value.is_numeric() && value.number >= 1 &&
               value.number <= static_cast<double>(names_->size())) {
      found.numbered.push_back(static_cast<Index>(value.number) - 1);
      mark_role(found.numbered.back(), option);
    } else if (value.is(Value::Kind::text) && !mark(value.text, option)) {
      for (const std::string& part : split(value.text, ',')) {
        if (mark(part, option)) continue;
        if (names_labels(option)) found.unknown_labels.push_back(part);
        for (const std::string& end : split(part, ':')) mark(end, option);
      }
    }
  }

  // As in a hypothesis itself, the longest name wins, and a number is a name only in backticks.
  void mark_hypothesis(const Value& value) {
    for (const Value& item : value.items) mark_hypothesis(item);
    constexpr std::string_view kBreaks = "+-=,;*` \t";
    constexpr std::size_t kLongestName = 256;
    const std::string_view text = value.text;
    for (std::size_t at = 0; at < text.size(); ++at) {
      for (std::size_t end = std::min(text.size(), at + kLongestName); end > at; --end) {
        if (end < text.size() && !contains(kBreaks, text[end])) continue;
        const std::string_view word = text.substr(at, end - at);
        if ((parse_number(word) && (at == 0 || text[at - 1] != '`')) || !mark(word, "hypothesis"))
          continue;
        at = end;
      }
      // Only a factor, as in 2x1, may stand right before a name.
      if (at < text.size() && !contains(std::string_view("0123456789."), text[at]))
        at = std::min(text.find_first_of(kBreaks, at), text.size());
    }
  }

  MethodColumns found;

 private:
  void mark_role(std::size_t column, std::string_view option) {
    if (option == "offset") found.offset[column] = true;
    if (names_labels(option) || option == "weights") found.of_rows[column] = true;
  }

  bool mark(std::string_view name, std::string_view option) {
    if (positions_.empty()) {
      for (std::size_t j = 0; j < names_->size(); ++j) positions_.emplace((*names_)[j], j);
    }
    const auto entry = positions_.find(name);
    if (entry == positions_.end()) return false;
    found.named[entry->second] = true;
    mark_role(entry->second, option);
    if (names_labels(option)) found.labels[entry->second] = true;
    if (option == "weights") found.weights[entry->second] = true;
    return true;
  }

  const std::vector<std::string>* names_;
  std::unordered_map<std::string_view, std::size_t> positions_;
};

}  // namespace

MethodColumns find_method_columns(const std::vector<Value>& methods,
                                  const std::vector<std::string>& names) {
  ColumnMarker marker(names);
  for (const Value& method : methods) {
    for (std::size_t k = 0; k < method.keys.size(); ++k) {
      if (method.keys[k] == "hypothesis") {
        marker.mark_hypothesis(method.items[k]);
      } else if (method.keys[k] != "name") {
        marker.mark_list(method.items[k], method.keys[k]);
      }
    }
  }
  return marker.found;
}

bool depends_on_units(const std::vector<Value>& methods) {
  return std::any_of(methods.begin(), methods.end(),
                     [](const Value& method) { return method.find(kDependsOnUnits) != nullptr; });
}

}  // namespace hdsim
