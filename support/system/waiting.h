#pragma once

namespace hdsim {

/// Whether Linux shows the process, or one of its descendants, blocked in a read of the pipe that
/// our descriptor `pipe` writes to. False wherever /proc does not tell.
bool waits_on_pipe(int process, int pipe);

}  // namespace hdsim
