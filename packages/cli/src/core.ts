// What a plugin gets for the core when it has no copy of its own.
export * from "@x/receiver-core";
export * from "@x/receiver-core/output";
