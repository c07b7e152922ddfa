#include "support/system/control_group.h"

#include <fstream>
#include <string>

#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {

std::vector<std::filesystem::path> control_group_folders(std::string_view controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() && !contains(split(controllers, ','), controller)) continue;
    std::filesystem::path folder = std::filesystem::path("/sys/fs/cgroup") / controllers;
    folders.push_back(folder);
    for (const std::string& part : split(path, '/')) folders.push_back(folder /= part);
  }
  return folders;
}

}  // namespace hdsim
