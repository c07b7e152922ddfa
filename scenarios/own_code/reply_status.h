#pragma once

// What any reply of a user's code says beside its content, by whichever transport it came.

#include <optional>
#include <string>
#include <vector>

namespace hdsim {

struct ReplyStatus {
  /// The failure that the code itself reported.
  std::optional<std::string> error{};
  /// Why the transport could not read the reply. Empty if it could.
  std::string malformed{};
  std::vector<std::string> warnings{};

  /// The distinct warnings, each on one line, and few and short enough to store with every fit.
  [[nodiscard]] std::vector<std::string> brief_warnings() const;
  /// The error, with the warning that came last before it, which often gives its cause.
  [[nodiscard]] std::string error_words() const;
};

}  // namespace hdsim
