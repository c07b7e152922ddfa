#include <span>

#include "cli/parser/command_line.h"
#include "scenarios/text.h"

namespace hdsim {

int dispatch(int count, char** words) {
  std::string typed = "hdsim";
  for (const char* word : std::span(words, count).subspan(1)) typed += " " + shell_word(word);
  return CommandLine(typed).run(count, words);
}

}  // namespace hdsim
