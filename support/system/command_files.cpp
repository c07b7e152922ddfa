#include "support/system/command_files.h"

#include <array>
#include <cstdlib>
#include <string>
#include <utility>

#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using Path = std::filesystem::path;
using ShellWords = std::vector<std::string>;

bool is_one_of(char letter, std::string_view letters) {
  return letters.find(letter) != std::string_view::npos;
}

// The words of each simple command, without their quotes. A redirection is the word ">" or "<".
std::vector<ShellWords> simple_commands(std::string_view text) {
  std::vector<ShellWords> commands(1);
  std::string word;
  char quote = 0;
  const auto end_word = [&] {
    if (!word.empty()) commands.back().push_back(word);
    word.clear();
  };
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char letter = text[k];
    if (letter == '\\' && quote != '\'' && k + 1 < text.size()) {
      if (text[++k] != '\n') word += text[k];
    } else if (letter == quote || (quote == 0 && is_one_of(letter, "'\""))) {
      quote = quote == 0 ? letter : '\0';
    } else if (quote == 0 && letter == '#' && word.empty()) {
      k = std::min(text.find('\n', k), text.size()) - 1;
    } else if (quote == 0 && is_one_of(letter, " \t<>;&|()\n")) {
      end_word();
      if (is_one_of(letter, "<>")) commands.back().emplace_back(1, letter);
      if (is_one_of(letter, ";&|()\n")) commands.emplace_back();
    } else {
      word += letter;
    }
  }
  end_word();
  return commands;
}

bool looks_like_script(const Path& file) {
  constexpr std::array<std::string_view, 13> kEndings = {
      ".r", ".py", ".sh", ".bash", ".jl", ".m", ".pl", ".rb", ".js", ".lua", ".awk", ".jar", ".do"};
  return contains(kEndings, lower_case(file.extension().string()));
}

// Upgrading one changes no method, and a cluster's nodes may each have their own.
bool is_interpreter(const Path& file) {
  constexpr std::array<std::string_view, 14> kNames = {
      "python", "pypy", "Rscript", "R",    "julia",  "sh",     "bash",
      "env",    "perl", "node",    "java", "octave", "matlab", "conda"};
  const std::string name = file.filename().string();
  return contains(kNames, name.substr(0, name.find_last_not_of("0123456789.") + 1)) ||
         file.parent_path() == "/usr/bin" || file.parent_path() == "/bin";
}

// Such as run.log, errors.txt, or the option --output.
bool suggests_output(const std::string& name) {
  constexpr std::array<std::string_view, 18> kHints = {
      "o",      "log",    "logs",   "logfile", "out",   "output", "outfile", "err", "errors",
      "stdout", "stderr", "result", "results", "cache", "trace",  "tmp",     "pid", "lock"};
  const ShellWords parts =
      split(replace_all(replace_all(lower_case(name), "-", "."), "_", "."), '.');
  return std::any_of(parts.begin(), parts.end(),
                     [&](const std::string& part) { return contains(kHints, part); });
}

class FileFinder {
 public:
  explicit FileFinder(Path folder) : folder_(std::move(folder)) {}

  void read(const ShellWords& words) {
    if (words.size() > 1 && words[0] == "cd") folder_ = located(words[1]);
    if (words.empty() || words[0] == "cd" || words[0] == "tee" || words[0] == "touch") return;
    // The program itself is no output, whatever its name suggests.
    if (words[0].find('/') != std::string::npos && !is_interpreter(words[0])) watch(words[0]);
    std::string before;
    for (const std::string& word : words) {
      const std::string previous = std::exchange(before, word);
      if (previous == ">" || (previous == "-m" && watch(replace_all(word, ".", "/") + ".py")))
        continue;
      const std::size_t mark = word.find_first_of("= ('\"");
      if (mark != std::string::npos && word[mark] == '=') {
        read_word(word.substr(mark + 1), word.substr(0, mark));
      } else {
        read_word(word, previous.starts_with('-') ? previous : "");
      }
    }
  }

  CommandFiles found;

 private:
  [[nodiscard]] Path located(const std::string& word) const {
    const char* home = std::getenv("HOME");
    for (const std::string_view prefix : {"~/", "$HOME/"}) {
      if (home != nullptr && word.starts_with(prefix))
        return Path(home) / word.substr(prefix.size());
    }
    return (folder_ / word).lexically_normal();
  }

  bool watch(const std::string& word) {
    const Path file = located(word);
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) return false;
    if (!contains(found.inputs, file)) found.inputs.push_back(file);
    return true;
  }

  void read_word(const std::string& word, const std::string& option) {
    const Path file = word;
    if (!looks_like_script(file)) {
      if (is_interpreter(file) || suggests_output(option) ||
          suggests_output(file.filename().string()) || watch(word))
        return;
    } else if (watch(word)) {
      return;
    }
    // Code on the command line can name scripts, as source("mine.R") does.
    std::string spaced = word;
    std::replace_if(
        spaced.begin(), spaced.end(), [](char letter) { return is_one_of(letter, "'\"(),;\n"); },
        ' ');
    bool any = false;
    for (const std::string& part : split(spaced, ' '))
      any = (looks_like_script(part) && watch(part)) || any;
    if (!any && looks_like_script(file) && located(word).string().find('$') == std::string::npos)
      found.missing_scripts.push_back(located(word));
  }

  Path folder_;
};

}  // namespace

CommandFiles files_of_command(std::string_view command, const std::filesystem::path& folder) {
  FileFinder finder(folder);
  for (const ShellWords& words : simple_commands(command)) finder.read(words);
  return finder.found;
}

}  // namespace hdsim
