<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.kation</groupId>
    <artifactId>kation-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>kation-descriptors</artifactId>
  <description>Radial bases, switches, species encodings and descriptors</description>

  <dependencies>
    <dependency>
      <groupId>dev.kation</groupId>
      <artifactId>kation-runtime</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
