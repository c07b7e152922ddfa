#include "support/values/argument_names.h"

namespace hdsim {

std::string respelled(std::string_view text, const Spelling& spelling) {
  constexpr std::string_view kOpening = "‹";
  constexpr std::string_view kClosing = "›";
  std::string out;
  for (std::size_t start = 0; (start = text.find(kOpening)) != std::string_view::npos;) {
    out += text.substr(0, start);
    text.remove_prefix(start + kOpening.size());
    const std::string name(text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_")));
    if (name.empty() || !text.substr(name.size()).starts_with(kClosing)) {
      out += kOpening;
      continue;
    }
    out += spelling ? spelling(name) : "`" + name + "`";
    text.remove_prefix(name.size() + kClosing.size());
  }
  return out.append(text);
}

}  // namespace hdsim
