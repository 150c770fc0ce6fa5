// The one place that names the protocol's library.
export {
  BreakpointEvent,
  DebugSession,
  Event,
  ExitedEvent,
  Handles,
  InitializedEvent,
  Response,
  TerminatedEvent,
} from "npm:@vscode/debugadapter@1.68.0";
export type { DebugProtocol as Dap } from "npm:@vscode/debugprotocol@1.68.0";
