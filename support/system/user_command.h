#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "support/system/process.h"
#include "support/values/options.h"

namespace hdsim {

/// A user's shell command that answers one request after another.
struct UserCommand {
  using Judge = std::function<ReplyState(std::string_view)>;

  /// Sends the request to an idle process, or a new one, and hands its reply to `take`.
  /// `make_judge` gives a fresh function that finds where a reply ends. `seconds` becomes the time
  /// that the process worked. Throws FitError if it fails, as `take` may too, and StartError if it
  /// cannot start.
  void ask(const std::string& request, const std::function<Judge()>& make_judge,
           const std::function<void(const std::string&)>& take, double& seconds) const;

  /// The files under the key "watch", or without it those that the command names.
  [[nodiscard]] std::vector<std::filesystem::path> watched_files(Options& options) const;

  std::string command{};
  std::filesystem::path folder{};
  double timeout = 600;
  std::shared_ptr<ProcessPool> pool{};
};

/// The folder as an absolute path, since a user's R function may change the working folder.
std::filesystem::path fixed_folder(const std::filesystem::path& folder);

/// What a study is told if it names a command and has no permission to run one.
inline constexpr std::string_view kCommandNotAllowed =
    "this study runs a command; if you trust it, pass ‹allow_external›";

}  // namespace hdsim
