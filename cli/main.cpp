#include <exception>
#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "engine/machine.h"
#include "methods/core/errors.h"

int main(int count, char** words) {
  try {
    hdsim::install_signal_handlers();
    hdsim::retain_freed_memory();
    const int status = hdsim::dispatch(count, words);
    if (std::cout.flush()) return status;
    std::cerr << "hdsim: cannot write to standard output\n";
  } catch (const hdsim::InputError& error) {
    std::cerr << "hdsim: " << error.what() << '\n';
    return hdsim::kBadInput;
  } catch (const std::bad_alloc&) {
    std::cerr << "hdsim: out of memory; try fewer --threads\n";
  } catch (const std::exception& error) {
    std::cerr << "hdsim: " << error.what() << '\n';
  }
  return hdsim::kFailed;
}
