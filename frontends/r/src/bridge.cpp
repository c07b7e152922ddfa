#include "bridge.h"

#include <csetjmp>
#include <map>

#include <fmt/format.h>

#include "r_functions.h"
#include "support/system/machine.h"
#include "support/system/stopwatch.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string as_r_argument(const std::string& name) {
  // The last five are ways of reading a file, which in R are changes to the data.
  static const std::map<std::string, std::string> words{
      {"list_methods", "hd_methods()"},
      {"list_studies", "hd_studies()"},
      {"setting", "`settings`"},
      {"allow_external", "allow_external = TRUE"},
      {"retry_failed", "retry_failed = TRUE"},
      {"scale", "scale(x)"},
      {"missing", "NA in place of"},
      {"drop_missing", "(its rows are then left out)"},
      {"row_names", "x without"},
      {"drop", "remove"}};
  return words.contains(name) ? words.at(name) : "`" + name + "`";
}

std::string r_text(const std::string& text) {
  return '"' + replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\"") + '"';
}

}  // namespace

Bridge::Bridge(SEXP hooks) : hooks_(hooks), jump_record_(cpp11::safe[R_MakeUnwindCont]()) {
  SEXP threads = element(hooks, "threads");
  session.execution.threads =
      threads == R_NilValue ? granted_threads() : cpp11::as_cpp<int>(threads);
  session.execution.progress = [this](const Progress& progress) {
    holding_jumps([&] {
      call("progress", {{"stage", texts_to_r({progress.stage})},
                        {"done", numbers_to_r({static_cast<double>(progress.done)})},
                        {"total", numbers_to_r({static_cast<double>(progress.total)})},
                        {"ended", cpp11::as_sexp(progress.ended)}});
    });
  };
  session.listener = [this](const std::string& line) {
    const Note note = Note::from_line(line);
    const bool warns = note.kind == Note::Kind::warning;
    holding_jumps([&] {
      call("tell",
           {{"note", texts_to_r({warns ? note.text : line})}, {"warns", cpp11::as_sexp(warns)}});
    });
  };
  session.spelling = as_r_argument;
  session.replay_command = [](const std::string& folder, Index cell, Index replicate,
                              const std::string& label) {
    return fmt::format(
        "hd_replay({}, cell = {}, replicate = {}, method = {}, allow_external = TRUE)",
        r_text(folder), cell, replicate, r_text(label));
  };
  session.registry.add(r_method_entry(*this));
  session.registry.add(r_generator_entry(*this));
  session.registry.add(r_measure_entry(*this));
  if (element(hooks, "collect") != R_NilValue) session.workers = future_workers();
}

// cpp11's own guard switches itself off when calls nest, as they do if a user's method calls
// hd_fit.
cpp11::sexp Bridge::call(const char* hook, const NamedValues& given) {
  const cpp11::sexp arguments = named_list(given);
  const cpp11::sexp expression =
      cpp11::safe[Rf_lang2](element(hooks_, hook), static_cast<SEXP>(arguments));
  std::jmp_buf landing;
  if (setjmp(landing) != 0) throw cpp11::unwind_exception(jump_record_);
  return R_UnwindProtect(
      [](void* code) {
        R_CheckUserInterrupt();
        return Rf_eval(static_cast<SEXP>(code), R_GlobalEnv);
      },
      static_cast<SEXP>(expression),
      [](void* place, Rboolean jumped) {
        if (jumped == TRUE) std::longjmp(*static_cast<std::jmp_buf*>(place), 1);
      },
      &landing, jump_record_);
}

void Bridge::holding_jumps(const std::function<void()>& task) {
  if (std::this_thread::get_id() != r_thread_)
    throw std::logic_error("R was to be called from another thread");
  // Calling R again would overwrite its record of where the jump is going.
  if (jump_) return;
  try {
    task();
  } catch (const cpp11::unwind_exception&) {
    jump_ = std::current_exception();
    session.execution.token.cancel();
  }
}

void Bridge::in_r(const std::function<void()>& task) {
  call_on_caller([&] {
    holding_jumps(task);
    if (jump_) throw Cancelled();
  });
}

std::unique_ptr<Worker> Bridge::new_worker() {
  return std::make_unique<Worker>([&](int socket) {
    return cpp11::as_cpp<int>(call("fork", {{"socket", cpp11::as_sexp(socket)}}));
  });
}

void Bridge::start_workers() {
  if (has_workers_ || element(hooks_, "fork") == R_NilValue) return;
  has_workers_ = true;
  for (int count = 0; count < session.execution.threads; ++count) pool_.give(new_worker());
}

double Bridge::ask(const char* hook, const std::function<NamedValues()>& given,
                   const std::function<void(SEXP)>& take) {
  double seconds = 0;
  if (!has_workers_) {
    in_r([&] {
      // Other fits may have had R before this one, so the clock starts here.
      const Stopwatch watch;
      take(call(hook, given()));
      seconds = watch.seconds();
    });
    return seconds;
  }
  std::unique_ptr<Worker> worker = pool_.take();
  std::string request;
  in_r([&] {
    if (!worker) worker = new_worker();
    request =
        bytes_from_r(call("pack", {{"hook", texts_to_r({hook})}, {"given", named_list(given())}}));
  });
  const Stopwatch watch;
  const std::optional<std::string> reply = worker->exchange(request);
  seconds = watch.seconds();
  if (reply) pool_.give(std::move(worker));
  in_r([&] {
    take(call("unpack", {{"hook", texts_to_r({hook})}, {"bytes", bytes_to_r(reply.value_or(""))}}));
  });
  return seconds;
}

Workers Bridge::future_workers() {
  const auto start = [this](const std::string& study, const std::vector<std::string>& orders) {
    in_r([&] { call("start", {{"study", texts_to_r({study})}, {"orders", texts_to_r(orders)}}); });
  };
  const auto collect = [this] {
    std::optional<std::vector<std::string>> answers;
    in_r([&] {
      const cpp11::sexp found = call("collect", {});
      if (found != R_NilValue) answers.emplace();
      for (R_xlen_t k = 0; k < Rf_xlength(found); ++k)
        answers->push_back(bytes_from_r(VECTOR_ELT(found, k)));
    });
    return answers;
  };
  return {start, collect};
}

cpp11::sexp Bridge::complete(const std::function<cpp11::sexp()>& work) {
  cpp11::sexp result;
  try {
    result = work();
  } catch (const cpp11::unwind_exception&) {
    throw;
  } catch (const std::bad_alloc&) {
    if (!jump_) throw std::runtime_error("out of memory; try fewer `threads`");
  } catch (const std::exception& error) {
    if (!jump_) throw std::runtime_error(session.words(error.what()));
  }
  if (jump_) std::rethrow_exception(jump_);
  return result;
}

}  // namespace hdsim
