#include <charconv>
#include <span>

#include "frontends/cli/parser/command_line.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Rewrites a whole number without its leading zeros, or returns what is wrong with it.
std::string as_decimal(std::string& word) {
  std::string_view digits = trimmed(word);
  if (digits.starts_with('+')) digits.remove_prefix(1);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error == std::errc::result_out_of_range) return word + " is too large";
  if (error == std::errc() && end == digits.data() + digits.size()) word = std::to_string(value);
  return "";
}

}  // namespace

// The parser takes 010 for octal, and a job array's padded numbers look just like that.
void CommandLine::read_integers_as_decimal() {
  for (const auto& entry : actions_) {
    for (CLI::Option* option : entry.first->get_options()) {
      const std::string type = option->get_type_name();
      if (type.starts_with("INT") || type.starts_with("UINT"))
        option->transform(CLI::Validator(as_decimal, ""));
    }
  }
}

int dispatch(int count, char** words) {
  std::string typed = "hdsim";
  for (const char* word : std::span(words, count).subspan(1)) typed += " " + shell_word(word);
  return CommandLine(typed).run(count, words);
}

}  // namespace hdsim
