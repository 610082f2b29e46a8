package dev.kation.io;

/** The formats of structure files. */
public enum Format {
  EXTXYZ
}
