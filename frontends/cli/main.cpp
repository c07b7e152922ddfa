#include <exception>
#include <iostream>

#include "frontends/cli/commands.h"
#include "frontends/cli/console.h"
#include "methods/core/errors.h"
#include "support/system/machine.h"
#include "support/system/process.h"

int main(int count, char** words) {
  try {
    hdsim::install_signal_handlers();
    hdsim::retain_freed_memory();
    const int status = hdsim::dispatch(count, words);
    if (std::cout.flush()) return status;
    std::cerr << "hdsim: cannot write to standard output\n";
  } catch (const hdsim::Cancelled&) {
    hdsim::kill_every_process();
    std::cerr << "hdsim: interrupted. A study's finished replicates are saved, and the same "
                 "command resumes.\n";
    return hdsim::kInterrupted;
  } catch (const hdsim::InputError& error) {
    std::cerr << "hdsim: " << hdsim::console_session().words(error.what()) << '\n';
    return hdsim::kBadInput;
  } catch (const std::bad_alloc&) {
    std::cerr << "hdsim: out of memory; try fewer --threads\n";
  } catch (const std::exception& error) {
    std::cerr << "hdsim: " << hdsim::console_session().words(error.what()) << '\n';
  }
  return hdsim::kFailed;
}
