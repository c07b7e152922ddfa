#include <iostream>

#include "cli/commands.h"
#include "scenarios/bundled.h"

namespace hdsim {

int show_command(const std::string& name) {
  std::cout << bundled_study(name);
  return kDone;
}

}  // namespace hdsim
