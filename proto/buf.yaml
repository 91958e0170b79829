version: v2
lint:
  use: [STANDARD, COMMENTS]
breaking:
  use: [FILE]
  # The first release had no go_package.
  except: [FILE_SAME_GO_PACKAGE]
