#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/registry/registry.h"
#include "engine/run/workers.h"
#include "support/base/errors.h"
#include "support/base/execution.h"
#include "support/base/note.h"
#include "support/values/argument_names.h"

namespace hdsim {

/// Keys such as "data.n" or "spares.resamples", with their new values.
using Overrides = std::vector<std::pair<std::string, Value>>;

/// What a front end brings to every call. The defaults serve a program that wants no output.
struct Session {
  Registry registry = Registry::built_in();
  Execution execution{};
  /// Hears each note as its line, on the caller's own thread. Note::from_line tells its kind.
  std::function<void(const std::string&)> listener{};
  /// How messages write the name of an argument.
  Spelling spelling{};
  /// How a report says to fit one replicate again. Empty means by the hdsim program.
  std::function<std::string(const std::string& folder, Index cell, Index replicate,
                            const std::string& label)>
      replay_command{};
  /// If these are set, they make the fits of studies.
  Workers workers{};

  void tell(const std::vector<std::string>& notes) const;
  void warn(const std::vector<std::string>& warnings) const;
  [[nodiscard]] std::string words(std::string_view text) const { return respelled(text, spelling); }

  /// Returns what `work` does, and puts the message of any InputError in this front end's words.
  template <typename Work>
  // NOLINTNEXTLINE(modernize-use-nodiscard): some work returns nothing.
  auto in_own_words(const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(words(error.what()));
    }
  }
};

}  // namespace hdsim
