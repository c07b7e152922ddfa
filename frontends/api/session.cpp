#include "frontends/api/session.h"

namespace hdsim {

void Session::tell(const std::vector<std::string>& notes) const {
  for (const std::string& note : notes) {
    if (listener) listener(words(note));
  }
}

void Session::warn(const std::vector<std::string>& warnings) const {
  for (const std::string& warning : warnings) tell({Note::warning(warning).line()});
}

}  // namespace hdsim
